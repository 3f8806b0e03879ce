// tank.smt2, worked out on paper, for `cargo xtask footprint` to set beside the compiled check.
//
// The valve reaches the notches from max(valve - 2, 0) to min(valve + 2, 8). A notch drains less
// than the bounds are apart, so only the two outer ones and the extreme disturbances matter.

#include <stdbool.h>
#include <stdint.h>

static inline bool tank_by_hand(int16_t level, int16_t inflow, int16_t valve) {
    int32_t next = level + inflow;
    return (uint32_t)(valve + 2) <= 12 && (uint32_t)(next - 240) <= 720 &&
           (uint32_t)(next - 25 * valve - 190) <= 620;
}
