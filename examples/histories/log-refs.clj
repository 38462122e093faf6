;; Runs a program on Clojure's own refs, and prints its history: clojure log-refs.clj PROGRAM.ilv
;; It logs deref, alter and dosync, and names the threads of future. Results must print as they do in interleave.
(require '[clojure.string :as string] '[clojure.walk :as walk])

(def clock (atom 0))
(def history (atom []))
(def ^:dynamic *thread* {:name "main" :started (atom 0)})
(def ^:dynamic *attempt* nil)

(defn note [op value]
  (swap! (or *attempt* history) conj [(swap! clock inc) (:name *thread*) op (pr-str value)])
  value)

(defn logged-deref [target] (note "deref" @target))
(defn logged-alter [target f & args] (ref-set target (apply f (logged-deref target) args)))

;; Each attempt starts with an empty log, so only the one that commits has lines.
(defmacro logged-dosync [& body]
  `(note "atomic"
     (if *attempt*
       (dosync ~@body)
       (let [log# (atom [])
             value# (binding [*attempt* log#] (dosync (reset! log# []) ~@body))]
         (swap! history into @log#)
         value#))))

(defmacro logged-future [& body]
  `(binding [*thread* {:name (str (:name *thread*) "/" (swap! (:started *thread*) inc)) :started (atom 0)}]
     (future ~@body)))

(def logged
  '{clojure.core/deref logged-deref, deref logged-deref, alter logged-alter,
    dosync logged-dosync, future logged-future})

(let [text (string/replace (slurp (first *command-line-args*)) #"(?m)^#lang.*" "")
      outcome (eval (walk/postwalk-replace logged (read-string (str "(do " text "\n)"))))]
  (println "{\"format\":\"interleave-history\",\"version\":1,\"observes\":[\"deref\",\"atomic\"],\"aborted\":\"omitted\"}")
  (doseq [[_ thread op result] (sort @history)]
    (println (format "{\"thread\":%s,\"op\":%s,\"result\":%s}" (pr-str thread) (pr-str op) (pr-str result))))
  (println (format "{\"outcome\":%s}" (pr-str (pr-str outcome))))
  (shutdown-agents))
