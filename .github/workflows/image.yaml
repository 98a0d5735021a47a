# Needs the repository variables IMAGE, REGISTRY and REGISTRY_USER, and the secret REGISTRY_TOKEN.
name: Image

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yaml

  image:
    needs: test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - name: Check that the tag is the version
        run: |
          grep --line-regexp --fixed-strings "version: ${GITHUB_REF_NAME#v}" bridge/config.yaml
      - uses: docker/setup-qemu-action@v3
      - uses: docker/setup-buildx-action@v3
      - uses: docker/login-action@v3
        with:
          registry: ${{ vars.REGISTRY }}
          username: ${{ vars.REGISTRY_USER }}
          password: ${{ secrets.REGISTRY_TOKEN }}
      - uses: docker/build-push-action@v6
        with:
          context: bridge
          platforms: linux/amd64,linux/arm64
          push: true
          tags: ${{ vars.IMAGE }}:${{ github.ref_name }},${{ vars.IMAGE }}:latest
