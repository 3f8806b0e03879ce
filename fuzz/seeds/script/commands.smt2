(set-option :print-success true)(set-option :global-declarations false)(set-logic LIA)
(set-info :source |a "b"|)(declare-const x Int)(declare-fun |p q| () Bool) ; comment
(push 2)(assert (! (> x 3) :named a))(minimize x)(maximize (- x))(check-sat)
(get-model)(get-value (x |p q|))(get-assignment)(get-objectives)(pop 1)
(check-sat-assuming (|p q| (not |p q|)))(get-unsat-core)(get-unsat-assumptions)(get-assertions)
(get-info :all-statistics)(get-option :random-seed)(echo "a""b")(reset-assertions)(reset)(exit)
