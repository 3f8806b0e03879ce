; A pack of six cells may take this current: each cell is in its range of millivolts, the pack stays
; under its limit as the current lifts it, neighbours are balanced, and a hot pack charges slowly.
(declare-const a Int)
(declare-const b Int)
(declare-const c Int)
(declare-const d Int)
(declare-const e Int)
(declare-const f Int)
(declare-const current Int)
(declare-const heat Int)
(define-fun healthy ((cell Int) (next Int)) Bool
  (and (<= 2800 cell 4200) (<= (- 300) (- cell next) 300)))
(assert (and (healthy a b) (healthy b c) (healthy c d) (healthy d e) (healthy e f) (healthy f a)))
(assert (<= (+ a b c d e f (* 3 current)) 25000))
(assert (and (<= 0 current) (<= 0 heat 60) (<= (+ current (* 8 heat)) 700)))
