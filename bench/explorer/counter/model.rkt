#lang racket
;; n transactions increment one counter: atomic, commit-ok and commit-retry, one rule each.
(require redex/reduction-semantics)

(define-language tasks
  (phase ::= idle running stale done))

(define-metafunction tasks
  [(outdate running) stale]
  [(outdate phase) phase])

(define steps
  (reduction-relation
   tasks
   (--> (natural any_1 ... idle any_2 ...) (natural any_1 ... running any_2 ...) "atomic")
   (--> (natural any_1 ... running any_2 ...)
        (,(add1 (term natural)) (outdate any_1) ... done (outdate any_2) ...)
        "commit-ok")
   (--> (natural any_1 ... stale any_2 ...) (natural any_1 ... idle any_2 ...) "commit-retry")))

(define n (string->number (vector-ref (current-command-line-arguments) 0)))
(for ([end (time (apply-reduction-relation* steps (cons 0 (make-list n 'idle)) #:cache-all? #t))])
  (printf "outcome ~a\n" (first end)))
