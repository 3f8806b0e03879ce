; The source of version1.bin, which uses every instruction. That file is never written again.
(declare-const x Int)
(declare-const |y value| Int)
(declare-const strict Bool)
(assert
  (xor (<= (- (* 18446744073709551629 (div x 7)) (* 3 |y value|)) 12)
       (= (mod (ite strict (int.or x |y value|) (int.xor x 5)) 8) 5)
       (exists ((p Int)) (and (int.ispow2 p) (= x (* 3 p))))))
