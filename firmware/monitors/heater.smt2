; Whatever the draught, moving the heater by at most three steps keeps the room between 18 and 24
; degrees. Temperatures are in tenths of a degree.
(declare-const room Int)
(declare-const loss Int)
(declare-const power Int)
(assert
  (forall ((draught Int))
    (=> (<= 0 draught 12)
        (exists ((step Int))
          (and (<= (- 3) step 3)
               (<= 0 (+ power step) 15)
               (<= 180 (- (+ room (* 4 (+ power step))) loss draught) 240))))))
