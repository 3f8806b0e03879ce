; The amounts that coins of 3 and 5 cannot pay. Try `residua count`, `list` and `draw` on this file.
(declare-const amount Int)

(assert (>= amount 0))
(assert (forall ((threes Int) (fives Int))
  (=> (and (>= threes 0) (>= fives 0)) (distinct amount (+ (* 3 threes) (* 5 fives))))))

(maximize amount)
(check-sat)
(get-objectives)
