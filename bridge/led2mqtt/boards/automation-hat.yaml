# Pimoroni Automation HAT: its indicator LEDs
# With the default rext, since the board's is not known: currents are estimates.
chips:
  hat: {type: sn3218, bus: 1, name: Automation HAT}
lights:
  analog_1: {chip: hat, output: out1}
  analog_2: {chip: hat, output: out2}
  analog_3: {chip: hat, output: out3}
  output_1: {chip: hat, output: out4}
  output_2: {chip: hat, output: out5}
  output_3: {chip: hat, output: out6}
  relay_1_no: {chip: hat, output: out7, name: Relay 1 NO}
  relay_1_nc: {chip: hat, output: out8, name: Relay 1 NC}
  relay_2_no: {chip: hat, output: out9, name: Relay 2 NO}
  relay_2_nc: {chip: hat, output: out10, name: Relay 2 NC}
  relay_3_no: {chip: hat, output: out11, name: Relay 3 NO}
  relay_3_nc: {chip: hat, output: out12, name: Relay 3 NC}
  input_3: {chip: hat, output: out13}
  input_2: {chip: hat, output: out14}
  input_1: {chip: hat, output: out15}
  warn: {chip: hat, output: out16}
  comms: {chip: hat, output: out17}
  power: {chip: hat, output: out18}
