-- N transactions increment one counter: atomic, commit-ok and commit-retry, one rule each.
-- The scalarset declares that the tasks are alike.
type
  Task: scalarset(N);
  Phase: enum { idle, running, stale, done };
var
  x: 0 .. N;
  phases: array [Task] of Phase;

startstate begin
  x := 0;
  for task: Task do phases[task] := idle; end;
end;

ruleset task: Task do
  rule "atomic" phases[task] = idle ==> begin phases[task] := running; end;
  rule "commit-retry" phases[task] = stale ==> begin phases[task] := idle; end;
  rule "commit-ok" phases[task] = running ==> begin
    x := x + 1;
    phases[task] := done;
    for other: Task do
      if phases[other] = running then phases[other] := stale; end;
    end;
  end;
end;

alias outcome: x do
  rule "done" forall task: Task do phases[task] = done end ==> begin put outcome; end;
end;
