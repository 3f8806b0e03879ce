; A speed is safe when, however late the brakes bite, some setting of them stops within the gap.
(declare-const speed Int)
(declare-const gap Int)
(assert
  (forall ((delay Int))
    (=> (<= 1 delay 3)
        (exists ((braking Int))
          (and (<= 0 braking 4) (<= (+ (* 3 speed) (* 5 delay)) (+ gap (* 10 braking))))))))
