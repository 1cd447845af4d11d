package dev.qtrace.viewer.model.steps;

import static dev.qtrace.viewer.model.steps.WaitingLine.NOBODY;
import static dev.qtrace.viewer.trace.records.TraceRecord.UNKNOWN;

import dev.qtrace.viewer.trace.records.Step;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One queue's locks, conditions and parked threads, moved on step by step. Any step is accepted in any state, since
 * the steps before it may have been lost.
 */
final class QueueReplay {
    private final Map<String, LockReplay> locks = new LinkedHashMap<>();
    private final Map<String, WaitingLine> conditions = new LinkedHashMap<>();
    private final Map<String, LockReplay> lockOfCondition = new HashMap<>();
    private final Map<Long, Integer> holdsBeforeAwait = new HashMap<>();
    private final WaitingLine parked = new WaitingLine();
    private final DepthReplay depth;
    final boolean handoff;
    private final boolean stepsLost;
    long slots = UNKNOWN;

    QueueReplay(DepthReplay depth, boolean handoff, boolean stepsLost) {
        this.depth = depth;
        this.handoff = handoff;
        this.stepsLost = stepsLost;
    }

    static String nameIn(Step step) {
        return Objects.toString(step.name(), "?");
    }

    LockReplay lock(Step step) {
        return locks.computeIfAbsent(nameIn(step), LockReplay::new);
    }

    WaitingLine condition(Step step) {
        return conditions.computeIfAbsent(nameIn(step), unused -> new WaitingLine());
    }

    /** A condition belongs to the lock that is held when it is used; of several, the one that it had before. */
    @Nullable
    LockReplay lockOfCondition(Step step) {
        String name = nameIn(step);
        LockReplay sameName = locks.get(name);
        if (sameName != null) {
            return sameName;
        }
        List<LockReplay> held = locks.values().stream()
                .filter(lock -> lock.owner == step.thread())
                .toList();
        if (held.size() == 1) {
            lockOfCondition.putIfAbsent(name, held.get(0));
        }
        return lockOfCondition.getOrDefault(
                name, locks.size() == 1 ? locks.values().iterator().next() : null);
    }

    void apply(Step step) {
        long thread = step.thread();
        boolean heldBefore = holdsALock(thread);
        switch (step.kind()) {
            case "call", "return" -> forgetWaitsOf(thread);
            case "lock" -> lock(step).ask(thread);
            case "acquire" -> lock(step).acquire(thread, 1);
            case "giveUp" -> lock(step).line.leave(thread);
            case "release" -> lock(step).release(thread);
            case "await" -> await(step);
            case "signal" -> signal(step, step.target());
            case "signalAll" -> {
                while (condition(step).count() > 0) {
                    signal(step, condition(step).first());
                }
            }
            case "wake" -> wake(step);
            case "park" -> parked.join(thread);
            case "resume" -> parked.leave(thread);
            default -> {}
        }
        boolean settled = locks.isEmpty() || heldBefore || holdsALock(thread);
        depth.apply(step, settled);
        if (step.slots() != UNKNOWN && (settled || slots == UNKNOWN)) {
            slots = step.slots();
        }
    }

    QueueState snapshot(LongFunction<String> names) {
        return new QueueState(
                handoff ? 0 : depth.depth(),
                slots,
                locks.values().stream().map(lock -> lock.snapshot(names)).toList(),
                conditions.entrySet().stream()
                        .map(entry -> entry.getValue().snapshot(entry.getKey(), names))
                        .toList(),
                parked.snapshot("parked", names));
    }

    private boolean holdsALock(long thread) {
        return locks.values().stream().anyMatch(lock -> lock.owner == thread);
    }

    private void await(Step step) {
        condition(step).join(step.thread());
        LockReplay lock = lockOfCondition(step);
        if (lock != null) {
            if (lock.holds > 1) {
                holdsBeforeAwait.put(step.thread(), lock.holds);
            }
            lock.free();
        }
    }

    private void signal(Step step, long target) {
        WaitingLine waiters = condition(step);
        LockReplay lock = lockOfCondition(step);
        waiters.leave(target);
        if (target != NOBODY && lock != null) {
            lock.line.join(target);
        }
    }

    private void wake(Step step) {
        // A group may have one thread in the lock's line and another still waiting for a signal.
        if (step.thread() > 0 || step.wokenBy() == NOBODY) {
            condition(step).leave(step.thread());
        }
        LockReplay lock = lockOfCondition(step);
        Integer holds = holdsBeforeAwait.remove(step.thread());
        if (lock != null) {
            lock.acquire(step.thread(), holds == null ? 1 : holds);
        }
    }

    /** A thread that begins or ends a call waits for nothing, whatever steps of it went missing. */
    private void forgetWaitsOf(long thread) {
        if (thread < 0) {
            return;
        }
        parked.leave(thread);
        conditions.values().forEach(waiters -> waiters.leave(thread));
        for (LockReplay lock : locks.values()) {
            lock.line.leave(thread);
            if (stepsLost && lock.isHeldBy(thread)) {
                lock.free();
            }
        }
    }
}
