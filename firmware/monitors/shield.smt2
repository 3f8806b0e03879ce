; A tank fills at `inflow` and drains by 25 for each notch of its valve. A command to the valve is
; safe when, whatever the disturbance, the next level is in bounds.
(declare-const level Int)
(declare-const inflow Int)
(declare-const valve Int)
(assert (<= 0 valve 8))
(assert
  (forall ((disturbance Int))
    (=> (<= (- 40) disturbance 40)
        (<= 200 (- (+ level inflow disturbance) (* 25 valve)) 800))))
