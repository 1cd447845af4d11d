package dev.qtrace.viewer.dumps.facts;

import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.DumpedThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.facts.Primitives;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a thread does at the top of its stack.
 *
 * @param type that of the resource which it waits for; null if it waits for no other thread
 * @param name what to call that resource, unless it is a lock with a name of its own
 */
record Call(Doing doing, Resource.@Nullable Type type, Need need, String className, String name) {
    private static final String CONCURRENT = "java.util.concurrent.";

    static Call of(DumpedThread thread) {
        CallStack stack = thread.stack();
        Frame caller = stack.caller().orElse(stack.frames().get(stack.frames().size() - 1));
        CallStack inJdk = new CallStack(stack.above(caller));
        DumpedLock lock = thread.awaited();
        String awaited = lock == null ? "" : lock.className();
        boolean onSomething = lock != null
                || inJdk.has(frame -> frame.className().startsWith(CONCURRENT + "locks.Abstract")
                        || frame.className().matches(".*(Queue|Deque|Exchanger|ForkJoinPool)"));
        Doing doing = Doing.of(thread.state().name(), stack, onSomething ? "park" : "", -1);
        // A producer of the Disruptor has no condition to wait on, and naps until there is room.
        if (doing == Doing.SLEEP && caller.method().matches("com\\.lmax\\.disruptor\\.\\w+Sequencer\\.next")) {
            return new Call(Doing.QUEUE, Resource.Type.QUEUE, Need.ROOM, caller.className(), "RingBuffer");
        }
        if (!doing.needsAnotherThread()) {
            return new Call(doing, null, Need.TIME, "", "");
        }
        Resource.Type type = lock != null && lock.id().equals(DumpedLock.INITIALIZER)
                ? Resource.Type.INITIALIZER
                : thread.state() == Thread.State.BLOCKED
                        ? Resource.Type.MONITOR
                        : awaited.matches(".*Lock\\$\\w*Sync") ? Resource.Type.LOCK : typeOf(doing, inJdk);
        String className = inJdk.frames().stream()
                .map(frame -> frame.className().replaceFirst("\\$(?!Condition).*", ""))
                .filter(name -> type == Resource.Type.QUEUE ? isQueue(name) : !name.equals("java.lang.Object"))
                .reduce((inner, outer) -> outer)
                .orElse(awaited.isEmpty() ? "Object" : awaited);
        Need need = type == Resource.Type.PERMITS ? Need.WORK : Primitives.needOf(type, stack);
        return new Call(
                need == Need.LOCK ? Doing.LOCK : type == Resource.Type.QUEUE ? Doing.QUEUE : doing,
                type,
                need,
                need == Need.LOCK && lock != null ? awaited : className,
                (className.endsWith("ConditionObject") ? "Condition" : Frame.simpleName(className)) + " in "
                        + caller.shortMethod());
    }

    private static Resource.Type typeOf(Doing doing, CallStack inJdk) {
        Predicate<String> through = name -> inJdk.has(frame -> frame.className().contains(name));
        return switch (doing) {
            case LOCK -> through.test("Semaphore") ? Resource.Type.PERMITS : Resource.Type.LOCK;
            case FUTURE -> Resource.Type.FUTURE;
            case JOIN -> Resource.Type.JOIN;
            case LATCH -> through.test("CountDownLatch") ? Resource.Type.LATCH : Resource.Type.BARRIER;
            default -> {
                if (through.test("Delay")) {
                    yield Resource.Type.TIMER;
                } else if (through.test("java.io.Piped")) {
                    yield Resource.Type.PIPE;
                } else if (inJdk.callsJdk("waitFor")) {
                    yield Resource.Type.PROCESS;
                }
                yield inJdk.has(frame -> isQueue(frame.className())) ? Resource.Type.QUEUE : Resource.Type.CONDITION;
            }
        };
    }

    private static boolean isQueue(String className) {
        return className.startsWith(CONCURRENT) && (className.endsWith("Queue") || className.endsWith("Deque"));
    }
}
