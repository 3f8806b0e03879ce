; Four jobs that exactly fill a machine's day.
(declare-const a Int)
(declare-const b Int)
(declare-const c Int)
(declare-const d Int)
(define-fun apart ((s Int) (k Int) (t Int) (l Int)) Bool (or (<= (+ s k) t) (<= (+ t l) s)))
(assert (and (<= 0 a 14) (<= 2 b 13) (<= 0 c 12) (<= 1 d 12)))
(assert (and (apart a 3 b 4) (apart a 3 c 5) (apart a 3 d 5) (apart b 4 c 5) (apart b 4 d 5) (apart c 5 d 5)))
