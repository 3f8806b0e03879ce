; The largest amount that coins of 5 and 7 cannot pay.
(declare-const p Int)
(define-fun payable ((amount Int)) Bool
  (exists ((a Int) (b Int)) (and (>= a 0) (>= b 0) (= amount (+ (* 5 a) (* 7 b))))))
(assert (not (payable p)))
(assert (forall ((r Int)) (=> (> r p) (payable r))))
