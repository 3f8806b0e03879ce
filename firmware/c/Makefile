# Builds the C application for an STM32F405. `make run` boots it in QEMU.

TARGET = thumbv7em-none-eabi
FEATURES ?= search
CARGOFLAGS ?=
RUNNER ?= cargo emulate
CARGO_TARGET_DIR ?= ../target

OUT = $(CARGO_TARGET_DIR)/$(TARGET)/release
CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m4 -mthumb -std=c11 -Os -Wall -Wextra -Werror -I../../include
LDFLAGS = -nostartfiles --specs=nano.specs -Tstm32f405.ld -Wl,--gc-sections,-z,noexecstack

$(OUT)/application.elf: main.c board.c board.h tank.h stm32f405.ld $(OUT)/libresidua.a
	$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.c %.a,$^) -o $@

$(OUT)/libresidua.a: always
	cargo rustc --manifest-path ../../ffi/Cargo.toml --target-dir $(CARGO_TARGET_DIR) \
	    --target $(TARGET) --release --config 'profile.release.opt-level="z"' \
	    --crate-type staticlib --no-default-features --features '$(FEATURES)' $(CARGOFLAGS)

run: $(OUT)/application.elf
	$(RUNNER) netduinoplus2 $<

# After a change to the condition. It needs the `residua` command.
monitor:
	residua compile ../monitors/tank.smt2 --emit c -o tank.h

.PHONY: always monitor run
