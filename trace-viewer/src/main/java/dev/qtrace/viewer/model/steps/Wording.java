package dev.qtrace.viewer.model.steps;

import static dev.qtrace.viewer.model.steps.QueueReplay.nameIn;
import static dev.qtrace.viewer.model.steps.WaitingLine.NOBODY;

import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Step;
import java.util.Locale;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Tells a step as a sentence whose subject, left out, is the step's thread. */
record Wording(LongFunction<String> threads, ElementLabels elements) {

    /** @param queue as it is before the step */
    String of(Step step, QueueReplay queue) {
        return switch (step.kind()) {
            case "call" ->
                "calls " + operation(step) + (step.element() == 0 ? "" : "(" + elements.of(step.element()) + ")");
            case "return" -> ending(step);
            case "lock" -> asking(step, queue.lock(step));
            case "acquire" -> "gets " + the(queue.lock(step)) + turn(step, queue.lock(step));
            case "giveUp" -> "gives up on " + the(queue.lock(step));
            case "release" ->
                "releases " + the(queue.lock(step)) + (queue.lock(step).holds > 1 ? ", and still holds it" : "");
            case "await" -> finding(step, queue) + "awaits " + condition(step) + limit(step);
            case "signal" -> "signals " + condition(step) + signalled(step, queue.lockOfCondition(step));
            case "signalAll" -> signallingAll(step, queue);
            case "wake" ->
                "wakes from " + condition(step) + waker(step, "signalled") + ", and has "
                        + the(queue.lockOfCondition(step)) + " again";
            case "park" -> finding(step, queue) + "parks" + limit(step);
            case "resume" -> "resumes" + waker(step, "unparked");
            case "unpark" -> "unparks " + threads.apply(step.target());
            case "cas" -> (step.won() ? "wins" : "loses") + " the CAS at " + nameIn(step);
            default -> "takes a step of an unknown kind, " + step.kind();
        };
    }

    private static String operation(Step step) {
        return Objects.toString(step.op(), "a method");
    }

    private String ending(Step step) {
        String returns = "returns from " + operation(step);
        return switch (Objects.toString(step.result(), "")) {
            case "enqueued" -> returns + ", having added " + moved(step);
            case "dequeued" -> returns + " with " + moved(step);
            case "removed" -> returns + ", having removed " + moved(step);
            case "refused" -> returns + ", refused";
            case "empty" -> returns + " with nothing";
            case "threw" -> "leaves " + operation(step) + " with an exception";
            default -> returns;
        };
    }

    private String moved(Step step) {
        if (step.count() > 1) {
            return step.count() + " elements";
        }
        return step.element() == 0 ? "an element" : elements.of(step.element());
    }

    private String asking(Step step, LockReplay lock) {
        String asks = "asks for " + the(lock);
        if (lock.isHeldBy(step.thread())) {
            return asks + ", which it holds already";
        }
        return lock.owner == NOBODY ? asks : asks + ", which " + threads.apply(lock.owner) + " holds";
    }

    private String turn(Step step, LockReplay lock) {
        if (lock.isHeldBy(step.thread())) {
            return " once more";
        }
        long first = lock.line.first();
        boolean overtakes = lock.line.contains(step.thread()) && first != step.thread();
        return overtakes ? " ahead of " + threads.apply(first) + ", which was first in line" : "";
    }

    private static String finding(Step step, QueueReplay queue) {
        Reason reason = step.reason();
        if (reason == null) {
            return "";
        }
        return switch (reason) {
            case FULL -> queue.handoff ? "finds no consumer and " : "finds the queue full and ";
            case EMPTY -> queue.handoff ? "finds no producer and " : "finds the queue empty and ";
            case DELAY -> "finds nothing due and ";
            case LOCK -> "";
        };
    }

    private String signalled(Step step, @Nullable LockReplay lock) {
        if (step.target() == NOBODY) {
            return ", which nobody awaits";
        }
        long last = lock == null ? NOBODY : lock.line.last();
        return ": " + threads.apply(step.target()) + " lines up for " + the(lock)
                + (last == NOBODY ? "" : " behind " + threads.apply(last));
    }

    private String signallingAll(Step step, QueueReplay queue) {
        int waiters = queue.condition(step).count();
        LockReplay lock = queue.lockOfCondition(step);
        return "signals all on " + condition(step)
                + (waiters > 1 ? ": " + waiters + " threads line up for " + the(lock) : signalled(step, lock));
    }

    private String waker(Step step, String verb) {
        return step.wokenBy() == NOBODY ? ", not " + verb : ", " + verb + " by " + threads.apply(step.wokenBy());
    }

    private static String limit(Step step) {
        long nanos = step.timeout();
        if (nanos <= 0) {
            return "";
        }
        if (nanos < 1_000_000) {
            return String.format(Locale.ROOT, " for up to %.1f µs", nanos / 1e3);
        }
        return nanos < 1_000_000_000
                ? String.format(Locale.ROOT, " for up to %.0f ms", nanos / 1e6)
                : String.format(Locale.ROOT, " for up to %.1f s", nanos / 1e9);
    }

    private static String condition(Step step) {
        return nameIn(step).equals("monitor") ? "the monitor" : nameIn(step);
    }

    private static String the(@Nullable LockReplay lock) {
        String name = lock == null ? "lock" : lock.name;
        return name.equals("lock") || name.equals("monitor") ? "the " + name : name;
    }
}
