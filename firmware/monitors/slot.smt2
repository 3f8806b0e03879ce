; A message that starts at tick `now` ends within its node's slot of a cycle of 100 ticks, and misses
; the beacon, which takes the first 5 of every 240.
(declare-const now Int)
(declare-const node Int)
(declare-const length Int)
(assert (<= 0 node 4))
(assert (<= (* 20 node) (mod now 100) (- (* 20 (+ node 1)) length)))
(assert (<= 5 (mod now 240) (- 240 length)))
