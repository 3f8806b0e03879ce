(declare-const x Int)(declare-const y Int)
(assert (and (int.ispow2 x) (= (int.and x y) (int.or 3 (int.xor x (int.not y))) ((_ iand 4) x y))))
(check-sat)
