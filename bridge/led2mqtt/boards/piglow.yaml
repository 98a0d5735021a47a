# Pimoroni PiGlow
chips:
  glow: {type: sn3218, bus: 1, name: PiGlow, rext: 3.3k}
lights:
  red_1: {chip: glow, output: out7}
  orange_1: {chip: glow, output: out8}
  yellow_1: {chip: glow, output: out9}
  green_1: {chip: glow, output: out6}
  blue_1: {chip: glow, output: out5}
  white_1: {chip: glow, output: out10}
  red_2: {chip: glow, output: out18}
  orange_2: {chip: glow, output: out17}
  yellow_2: {chip: glow, output: out16}
  green_2: {chip: glow, output: out14}
  blue_2: {chip: glow, output: out12}
  white_2: {chip: glow, output: out11}
  red_3: {chip: glow, output: out1}
  orange_3: {chip: glow, output: out2}
  yellow_3: {chip: glow, output: out3}
  green_3: {chip: glow, output: out4}
  blue_3: {chip: glow, output: out15}
  white_3: {chip: glow, output: out13}
  leg_1: {members: [red_1, orange_1, yellow_1, green_1, blue_1, white_1]}
  leg_2: {members: [red_2, orange_2, yellow_2, green_2, blue_2, white_2]}
  leg_3: {members: [red_3, orange_3, yellow_3, green_3, blue_3, white_3]}
  red_ring: {members: [red_1, red_2, red_3]}
  orange_ring: {members: [orange_1, orange_2, orange_3]}
  yellow_ring: {members: [yellow_1, yellow_2, yellow_3]}
  green_ring: {members: [green_1, green_2, green_3]}
  blue_ring: {members: [blue_1, blue_2, blue_3]}
  white_ring: {members: [white_1, white_2, white_3]}
  all: {members: [leg_1, leg_2, leg_3]}
