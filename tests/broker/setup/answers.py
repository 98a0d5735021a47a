"""What a user gives in several of these tests."""


def flag(chip):
    return f"--chip={chip.kind}:{chip.adapter.node}"


def name(user, output, what, name, limit=""):
    user.choose(f"{output} blinks", what)
    user.type("name", name)
    user.type("The most", limit)


def choose_bus(user, chip):
    user.choose("The bus of", "Another")
    user.type("Its path", str(chip.adapter.node))
