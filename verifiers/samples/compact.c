// Moves the positive elements of an array to its front, and returns how many there are.

/*@ requires n >= 0 && \valid(a + (0 .. n - 1));
    assigns a[0 .. n - 1];
    ensures 0 <= \result <= n;
    ensures \forall integer k; 0 <= k < \result ==> a[k] > 0;
    ensures \forall integer k; \result <= k < n ==> a[k] <= 0;
*/
int compact(int *a, int n) {
    int kept = 0;
    /*@ loop invariant 0 <= kept <= i <= n;
        loop invariant \forall integer k; 0 <= k < kept ==> a[k] > 0;
        loop invariant \forall integer k; kept <= k < i ==> a[k] <= 0;
        loop assigns i, kept, a[0 .. n - 1];
        loop variant n - i;
    */
    for (int i = 0; i < n; i++) {
        const int item = a[i];
        if (item > 0) {
            a[i] = a[kept];
            a[kept] = item;
            kept++;
        }
    }
    return kept;
}
