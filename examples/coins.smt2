; What is the largest amount that coins of 7 and 11 cannot pay?
(declare-const amount Int)

(define-fun payable ((total Int)) Bool
  (exists ((sevens Int) (elevens Int))
    (and (>= sevens 0) (>= elevens 0) (= total (+ (* 7 sevens) (* 11 elevens))))))

(assert (not (payable amount)))
(assert (forall ((more Int)) (=> (> more amount) (payable more))))

(check-sat)
(get-value (amount))
