; A tank fills at `inflow` and drains by 25 for each notch of its valve. A state is safe when,
; whatever the disturbance, moving the valve by at most two notches keeps the level in bounds.
(declare-const level Int)
(declare-const inflow Int)
(declare-const valve Int)
(assert
  (forall ((disturbance Int))
    (=> (<= (- 40) disturbance 40)
        (exists ((step Int))
          (and (<= (- 2) step 2)
               (<= 0 (+ valve step) 8)
               (<= 200 (- (+ level inflow disturbance) (* 25 (+ valve step))) 800))))))
