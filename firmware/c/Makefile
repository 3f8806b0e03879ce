# Builds the C application. `make run` boots it in QEMU.

TARGET ?= thumbv7em-none-eabi
# `uart` needs no debugger; `semihosting` does.
LOG ?= semihosting
FEATURES ?= search
PROFILE ?= release
CARGOFLAGS ?=
RUNNER ?= cargo emulate
CARGO_TARGET_DIR ?= ../target

CC = arm-none-eabi-gcc
BOARD = stm32f405
MACHINE = netduinoplus2
LIBS = --specs=nano.specs
ifeq ($(TARGET),thumbv7em-none-eabi)
CPU = -mthumb -mcpu=cortex-m4
else ifeq ($(TARGET),thumbv7em-none-eabihf)
CPU = -mthumb -mcpu=cortex-m4 -mfloat-abi=hard
else ifeq ($(TARGET),thumbv8m.main-none-eabihf)
CPU = -mthumb -mcpu=cortex-m33 -mfloat-abi=hard
BOARD = an505
MACHINE = mps2-an505
else ifeq ($(TARGET),riscv32imc-unknown-none-elf)
CC = riscv64-unknown-elf-gcc
CPU = -march=rv32imc -misa-spec=2.2 -mabi=ilp32 -msmall-data-limit=0
BOARD = virt
MACHINE = virt-imc
# There is no C library; libresidua.a brings memcpy and the compiler's helpers.
LIBS = -nostdlib -ffreestanding
else
$(error there is no board for the target $(TARGET))
endif

OUT = $(CARGO_TARGET_DIR)/$(TARGET)/$(PROFILE:dev=debug)
CFLAGS = $(CPU) -std=c11 -Os -Wall -Wextra -Werror -I../../include -DBOARD_$(BOARD)
LDFLAGS = -nostartfiles $(LIBS) -T../memory/$(BOARD).x -Tsections.ld -Wl,--gc-sections,-z,noexecstack

$(OUT)/application-$(LOG).elf: main.c board.c $(LOG).c $(OUT)/libresidua.a board.h tank.h sections.ld
	$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.c %.a,$^) -o $@

$(OUT)/libresidua.a: always
	cargo rustc --manifest-path ../../ffi/Cargo.toml --target-dir $(CARGO_TARGET_DIR) \
	    --target $(TARGET) --profile $(PROFILE) --config 'profile.$(PROFILE).opt-level="z"' \
	    --config 'profile.$(PROFILE).incremental=false' \
	    --crate-type staticlib --no-default-features --features '$(FEATURES)' $(CARGOFLAGS)

run: $(OUT)/application-$(LOG).elf
	$(RUNNER) $(MACHINE) $<

# After a change to the condition. It needs the `residua` command.
monitor:
	residua compile ../monitors/tank.smt2 --emit c -o tank.h

.PHONY: always monitor run
