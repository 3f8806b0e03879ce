; A memory protection region can start at `base`, cover `length` bytes and end by `limit`.
; Its size is a power of two, at least 32, and divides its address.
(declare-const base Int)
(declare-const length Int)
(declare-const limit Int)
(assert
  (exists ((size Int))
    (and (int.ispow2 size)
         (>= size 32)
         (>= size length)
         (= (int.and base (- size 1)) 0)
         (<= (+ base size) limit))))
