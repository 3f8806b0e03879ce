// The monitor reader alone, on the image of cli/tests/monitors/version1.smt2.

#include <stdio.h>

#include <residua.h>

int main(int count, char **arguments) {
    static unsigned char image[4096];
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (file == NULL) return 1;
    const size_t length = fread(image, 1, sizeof image, file);
    fclose(file);

    residua_monitor monitor;
    residua_status status = residua_monitor_from_bytes(&monitor, image, length);
    for (int64_t x = 0; x < 8 && status == RESIDUA_OK; x++) {
        uint32_t scratch[64];
        bool verdict = false;
        status = residua_monitor_check_in(&monitor, (int64_t[]){x, 0, 1}, 3, scratch, 64, &verdict);
        printf("%d ", verdict);
    }
    puts(residua_status_message(status));
    return 0;
}
