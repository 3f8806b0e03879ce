//! The log's way out without a debugger: the board's first serial port, at 115,200 baud from the
//! clock that runs after a reset.

fn read<T>(address: usize) -> T {
    // SAFETY: this file names only registers of its board, each with its width.
    unsafe { core::ptr::with_exposed_provenance::<T>(address).read_volatile() }
}

fn write<T>(address: usize, value: T) {
    // SAFETY: as in `read`.
    unsafe { core::ptr::with_exposed_provenance_mut::<T>(address).write_volatile(value) }
}

/// USART1, on pin PA9.
#[cfg(board = "stm32f405")]
mod chip {
    use super::{read, write};

    const RCC_AHB1ENR: usize = 0x4002_3830;
    const RCC_APB2ENR: usize = 0x4002_3844;
    const GPIOA_MODER: usize = 0x4002_0000;
    const GPIOA_AFRH: usize = 0x4002_0024;
    const STATUS: usize = 0x4001_1000;
    const DATA: usize = 0x4001_1004;
    const DIVIDER: usize = 0x4001_1008;
    const CONTROL: usize = 0x4001_100c;

    pub fn start() {
        let set = |address, bits: u32| write(address, read::<u32>(address) | bits);
        set(RCC_AHB1ENR, 1); // the clock of port A
        set(RCC_APB2ENR, 1 << 4); // that of the USART
        set(GPIOA_AFRH, 7 << 4); // the pin's function 7 ...
        set(GPIOA_MODER, 2 << 18); // ... is in use
        write(DIVIDER, 16_000_000u32 / 115_200);
        set(CONTROL, 1 << 13 | 1 << 3); // on, and sending
    }

    pub fn send(byte: u8) {
        while read::<u32>(STATUS) & 1 << 7 == 0 {}
        write(DATA, u32::from(byte));
    }
}

/// UART0 of the nRF51, on the pin that leads to the USB bridge.
#[cfg(board = "microbit")]
mod chip {
    use super::{read, write};

    const START_SENDING: usize = 0x4000_2008;
    const SENT: usize = 0x4000_211c;
    const ENABLE: usize = 0x4000_2500;
    const PIN: usize = 0x4000_250c;
    const DATA: usize = 0x4000_251c;
    const RATE: usize = 0x4000_2524;

    pub fn start() {
        write(PIN, 24u32);
        write(RATE, 0x01d7_e000u32);
        write(ENABLE, 4u32);
        write(START_SENDING, 1u32);
    }

    pub fn send(byte: u8) {
        write(SENT, 0u32);
        write(DATA, u32::from(byte));
        while read::<u32>(SENT) == 0 {}
    }
}

/// UART0, at its secure address.
#[cfg(board = "an505")]
mod chip {
    use super::{read, write};

    const DATA: usize = 0x5020_0000;
    const STATUS: usize = 0x5020_0004;
    const CONTROL: usize = 0x5020_0008;
    const DIVIDER: usize = 0x5020_0010;

    pub fn start() {
        write(DIVIDER, 20_000_000u32 / 115_200);
        write(CONTROL, 1u32);
    }

    pub fn send(byte: u8) {
        while read::<u32>(STATUS) & 1 != 0 {}
        write(DATA, u32::from(byte));
    }
}

/// A 16550, which QEMU starts ready.
#[cfg(board = "virt")]
mod chip {
    use super::{read, write};

    const DATA: usize = 0x1000_0000;
    const STATUS: usize = 0x1000_0005;

    pub fn start() {}

    pub fn send(byte: u8) {
        while read::<u8>(STATUS) & 1 << 5 == 0 {}
        write(DATA, byte);
    }
}

pub struct Port(());

impl Port {
    pub fn open() -> Self {
        chip::start();
        Self(())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        bytes.iter().copied().for_each(chip::send);
    }
}

/// Logs the status, and stops. The runner knows such a program by these words.
pub fn exit(status: i32) -> ! {
    defmt::println!("halted with status {=i32}", status);
    loop {
        core::hint::spin_loop();
    }
}
