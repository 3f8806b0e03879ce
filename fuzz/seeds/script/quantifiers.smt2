(declare-const x Int)
(assert (forall ((a Int) (q Bool)) (exists ((b Int)) (or q (< a (+ (* 2 b) x))))))
(check-sat)(get-qe (exists ((a Int)) (= x (* 3 a))))
