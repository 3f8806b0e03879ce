; Some acceleration keeps a cart's speed legal and its gap wide enough, whatever the cart ahead does.
(declare-const gap Int)
(declare-const speed Int)
(declare-const ahead Int)
(assert
  (exists ((push Int))
    (and (<= (- 6) push 3)
         (<= 0 (+ speed push) 120)
         (forall ((change Int))
           (=> (<= (- 8) change 4)
               (>= (- (+ gap ahead change) speed push) (+ 10 (* 2 (+ speed push)))))))))
