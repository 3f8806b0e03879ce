; A drone is over the field or in the corridor that leaves it, and is clear of the mast.
(declare-const x Int)
(declare-const y Int)
(declare-const height Int)
(assert
  (or (and (<= 0 x 600) (<= 0 y 400) (<= (+ x y) 900) (<= 0 height 120))
      (and (<= 500 x 2000) (<= (- 150) (- (* 4 y) x) 250) (<= 30 height 80))))
(assert (or (> (+ (abs (- x 200)) (abs (- y 150))) 40) (> height 90)))
