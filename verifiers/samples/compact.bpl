// Moves the positive elements of an array to its front, and returns how many there are.

var a: [int]int;

procedure compact(n: int) returns (kept: int)
  requires n >= 0;
  modifies a;
  ensures 0 <= kept && kept <= n;
  ensures (forall k: int :: 0 <= k && k < kept ==> a[k] > 0);
  ensures (forall k: int :: kept <= k && k < n ==> a[k] <= 0);
{
  var i, item: int;
  i, kept := 0, 0;
  while (i < n)
    invariant 0 <= kept && kept <= i && i <= n;
    invariant (forall k: int :: 0 <= k && k < kept ==> a[k] > 0);
    invariant (forall k: int :: kept <= k && k < i ==> a[k] <= 0);
  {
    item := a[i];
    if (item > 0) {
      a[i] := a[kept];
      a[kept] := item;
      kept := kept + 1;
    }
    i := i + 1;
  }
}
