// Resets an SSD1306 and lights every pixel, over 4-wire SPI in mode 0.
module oled_driver (
    input  wire       clk,          // 50 MHz
    input  wire [3:0] half_period,  // of SCLK, in cycles of clk
    output reg        sclk = 0,
    output wire       sdin,
    output reg        cs_n = 1,
    output wire       dc,
    output reg        res_n = 0
);
  localparam RESET_CYCLES = 250;  // 5 us

  // Charge pump on, entire display on, display on.
  reg [31:0] commands = 32'h8D_14_A5_AF;
  reg [ 5:0] bits_left = 32;
  reg [ 8:0] age = 0;
  reg [ 3:0] divider = 0;

  assign sdin = commands[31];
  assign dc   = 0;

  always @(posedge clk) begin
    if (age < 2 * RESET_CYCLES) begin
      age   <= age + 1;
      res_n <= age >= RESET_CYCLES;
    end else if (divider + 1 < half_period) begin
      divider <= divider + 1;
    end else begin
      divider <= 0;
      if (bits_left == 0) cs_n <= 1;
      else if (cs_n) cs_n <= 0;
      else sclk <= !sclk;
      if (sclk) begin
        commands  <= commands << 1;
        bits_left <= bits_left - 1;
      end
    end
  end
endmodule
