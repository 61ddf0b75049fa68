// Facts of the first RS232 Bricklet, from firmware 2.0.4.

/** By the number that `set-configuration` takes. */
export const RS232_BAUD_RATES: readonly number[] = [
  300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 115200, 230400,
];

/** A ring buffer of 100 and the UART's FIFO of 64, with one place of each kept free. */
export const RS232_SEND_CAPACITY = 162;
