package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.Role;
import dev.qtrace.agent.survey.facts.Subject;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The calls that play a role on one kind of subject, and the type that their receiver must have. */
final class Verbs {
    private static final String CONCURRENT = "java.util.concurrent.";
    private static final String EXECUTOR = CONCURRENT + "Executor";
    private static final String OBJECT = "java.lang.Object";

    private static final String INSERTS = "put offer add addAll addFirst addLast offerFirst offerLast putFirst putLast"
            + " push transfer tryTransfer relaxedOffer fill enqueue send next tryNext requite release";
    private static final String REMOVES = "take poll remove drainTo drain takeFirst takeLast pollFirst pollLast pop"
            + " removeFirst removeLast relaxedPoll dequeue receive borrow acquire acquireUninterruptibly tryAcquire"
            + " drainPermits";
    private static final String SUBMITS =
            "execute submit invokeAll invokeAny schedule scheduleAtFixedRate scheduleWithFixedDelay";

    private final Program program;
    private final Map<String, String> roles = new HashMap<>();

    /** The class of the object on which the calls are made. */
    private String type;

    /** It is a pool's queue, and so is also reached through an executor. */
    private boolean pooled;

    /** A stream or executor that was made around it stands for it. */
    boolean wrapped;

    /** The calls are those of {@code Object}, so only the receiver tells a monitor from any other. */
    boolean monitor;

    /** What a consumer takes is a lock, which no call returns. */
    boolean locks;

    /** Any object of its type may be the subject. */
    boolean anyOfItsType;

    Verbs(Subject subject, Program program) {
        this.program = program;
        type = subject.className;
        Frames wait = subject.waits.isEmpty() ? Frames.NONE : subject.waits.get(0);
        switch (subject.kind) {
            case Subject.QUEUE:
            case Subject.INSIDE_QUEUE:
                // A Kafka consumer is most often in a local variable, and only its state is found in the heap.
                anyOfItsType = type.endsWith(".internals.SubscriptionState");
                type = type.replace(".internals.SubscriptionState", ".Consumer");
                add(Role.PRODUCER, INSERTS);
                add(Role.CONSUMER, REMOVES);
                pooled = subject.pool != null;
                wrapped = pooled;
                if (pooled) {
                    add(Role.PRODUCER, SUBMITS);
                }
                break;
            case "condition":
                monitor = wait.contains(OBJECT, "wait");
                type = monitor ? type : CONCURRENT + "locks.Condition";
                add(Role.RELEASER, monitor ? "notify notifyAll" : "signal signalAll");
                add(Role.WAITER, monitor ? "wait" : "await awaitNanos awaitUninterruptibly awaitUntil");
                break;
            case "lock":
                locks = true;
                type = type.endsWith(".StampedLock") ? type : CONCURRENT + "locks.Lock";
                add(Role.RELEASER, "unlock unlockRead unlockWrite tryUnlockRead tryUnlockWrite");
                add(Role.CONSUMER, "lock lockInterruptibly tryLock readLock writeLock tryReadLock tryWriteLock");
                break;
            case "latch":
                type = CONCURRENT + "CountDownLatch";
                add(Role.RELEASER, "countDown");
                break;
            case "barrier":
                type = CONCURRENT + (type.contains("Phaser") ? "Phaser" : "CyclicBarrier");
                add(Role.RELEASER, "await arrive arriveAndAwaitAdvance arriveAndDeregister");
                break;
            case "future":
                if (type.contains("CompletableFuture")) {
                    type = CONCURRENT + "CompletableFuture";
                    add(Role.RELEASER, "complete completeExceptionally completeAsync");
                }
                break;
            case "pipe":
                pipe(wait);
                break;
            case "park":
                add(Role.RELEASER, "unpark");
                break;
            default:
                break;
        }
    }

    private void pipe(Frames wait) {
        boolean ofBytes = type.contains("Stream");
        wrapped = true;
        if (wait.contains(".PipedInputStream", "receive") || wait.contains(".PipedReader", "receive")) {
            type = ofBytes ? "java.io.PipedInputStream" : "java.io.PipedReader";
            add(Role.RELEASER, "read readNBytes readAllBytes readLine readFully readObject lines transferTo skip");
        } else {
            type = ofBytes ? "java.io.PipedOutputStream" : "java.io.PipedWriter";
            add(Role.RELEASER, "write append print println printf writeObject close");
        }
    }

    private void add(String role, String names) {
        for (String name : names.split(" ", -1)) {
            roles.put(name, role);
        }
    }

    @Nullable
    String roleOf(String name) {
        String role = roles.get(name);
        return role == null && pooled && name.endsWith("Async") ? Role.PRODUCER : role;
    }

    /** The role of those who end a consumer's wait. */
    String givingBack() {
        return roles.containsValue(Role.RELEASER) ? Role.RELEASER : Role.PRODUCER;
    }

    /** The value on which a call plays its role; null if it plays none. */
    @Nullable
    Value subjectOf(Call call) {
        if (call.name.equals("unpark")) {
            return call.owner.endsWith(".LockSupport") ? Value.UNKNOWN : null;
        }
        if (pooled && call.name.endsWith("Async")) {
            boolean onExecutor = call.descriptor.contains("Ljava/util/concurrent/Executor;)") && !call.isDeferred();
            return onExecutor ? call.arguments[call.arguments.length - 1] : null;
        }
        // With an argument, remove withdraws an element rather than consuming one.
        if (call.receiver == null || (call.name.equals("remove") && !call.descriptor.startsWith("()"))) {
            return null;
        }
        if (monitor) {
            return call.descriptor.endsWith(")V") ? call.receiver : null;
        }
        if (pooled && SUBMITS.contains(call.name)) {
            return program.isA(call.owner, EXECUTOR) ? call.receiver : null;
        }
        boolean stream = wrapped && !pooled && call.owner.startsWith("java.io.");
        return stream || program.isA(type, call.owner) || program.isA(call.owner, type) ? call.receiver : null;
    }

    /** Whether the types alone make it likely that a call on this value is one on the subject. */
    boolean suggests(Call call, Value value) {
        if (monitor) {
            return !value.type.isEmpty() ? program.isA(type, value.type) : value.kind == Value.Kind.FIELD;
        }
        if (wrapped && !pooled) {
            return program.isA(type, call.owner);
        }
        return !call.owner.equals("java.util.Collection") && !call.owner.equals("java.util.List");
    }

    /** Whether an instance of a class can be the subject, or the executor around it. */
    boolean admits(String className) {
        return program.isA(className, type) || (pooled && program.isA(className, EXECUTOR));
    }

    /** Whether {@code this} in a class's methods can be the subject. */
    boolean isOwnCode(String className) {
        return program.isA(/* className= */ type, /* supertype= */ className);
    }
}
