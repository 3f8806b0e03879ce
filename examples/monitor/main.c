// Holds a wished speed to the nearest safe one.

#include <stdio.h>

#include "brake.h"

int main(void) {
    const uint16_t wish = 90, gap = 200;
    uint16_t speed;
    if (brake_check(wish, gap)) {
        printf("%d is safe\n", wish);
    } else if (brake_choose(wish, gap, &speed)) {
        printf("%d is not safe, but %d is\n", wish, speed);
    } else {
        puts("no speed is safe");
    }
    return 0;
}
