package dev.qtrace.agent.instrument.plan;

import net.bytebuddy.jar.asm.Type;
import org.jspecify.annotations.Nullable;

/** Tells a method's {@link OperationKind} from its name and signature, in the words of one kind of class. */
public enum Vocabulary {
    /** {@code Queue}, its subinterfaces, and what JCTools and Agrona add to them. */
    QUEUE {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            OperationKind moving = movingKind(method);
            return moving != null ? moving : observingKind(method);
        }

        @Override
        boolean callsBack(MethodShape method) {
            return method.isOneOf("drain fill")
                    && method.descriptor.endsWith("$ExitCondition;)V")
                    && !method.callsOperation;
        }
    },

    /** An iterator or spliterator inside a queue class. */
    ITERATOR {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            if (method.name.equals("remove") && method.descriptor.equals("()V")) {
                return OperationKind.REMOVE_CURRENT;
            }
            return method.isOneOf("next tryAdvance forEachRemaining trySplit") ? OperationKind.OTHER : null;
        }
    },

    DISRUPTOR {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            if (method.isOneOf("next tryNext")
                    && (method.descriptor.equals("()J") || method.descriptor.equals("(I)J"))) {
                return OperationKind.CLAIM;
            }
            if (method.isOneOf("remainingCapacity hasAvailableCapacity")) {
                return OperationKind.REMAINING_CAPACITY;
            }
            if (method.name.equals("waitFor")) {
                return OperationKind.AWAIT_ELEMENTS;
            }
            return method.name.equals("publish") ? OperationKind.OTHER : null;
        }

        @Override
        boolean callsBack(MethodShape method) {
            return method.name.equals("poll");
        }
    },

    /** What Tomcat's queue adds to the JDK's. */
    TOMCAT {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            return method.name.equals("force") && method.returns(Type.BOOLEAN) ? OperationKind.SECOND_TRY : null;
        }
    },

    PERMITS {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            if (method.isOneOf("acquire acquireUninterruptibly tryAcquire")) {
                return OperationKind.ACQUIRE;
            }
            return method.name.equals("release")
                    ? OperationKind.RELEASE
                    : method.name.equals("drainPermits") ? OperationKind.DRAIN : null;
        }
    },
    /** HikariCP's bag of connections. */
    BAG {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            if (method.name.equals("borrow") && method.returnsObject()) {
                return OperationKind.POLL;
            }
            return method.isOneOf("requite add") ? OperationKind.PUT : null;
        }
    },

    /** A class named by {@code include=}: the usual verbs, or else the shape of a method that waits or signals. */
    HOME_MADE {
        @Override
        @Nullable
        OperationKind kindOf(MethodShape method) {
            OperationKind standard = movingKind(method);
            if (standard != null) {
                return standard;
            }
            boolean hasArguments = method.arguments().length > 0;
            boolean returnsNothing = method.returns(Type.VOID) || method.returns(Type.BOOLEAN);
            OperationKind insert = method.returns(Type.BOOLEAN) ? OperationKind.OFFER : OperationKind.PUT;
            OperationKind remove = method.returnsObject() ? OperationKind.POLL : OperationKind.TAKE_VALUE;
            if (hasArguments && method.startsWithOneOf(INSERTING_VERBS) && !method.name.endsWith("Listener")) {
                return insert;
            }
            if (!returnsNothing && (method.startsWithOneOf(REMOVING_VERBS) || method.isOneOf("get next"))) {
                return remove;
            }
            if (method.coordinates && !method.startsWithOneOf("close stop shutdown set clear await wait flush")) {
                if (!returnsNothing) {
                    return remove;
                }
                if (hasArguments) {
                    return insert;
                }
            }
            return observingKind(method);
        }
    };

    private static final String INSERTING_VERBS =
            "put offer add push enqueue send submit produce publish post insert deposit release give";
    private static final String REMOVING_VERBS = "take poll remove pop dequeue receive consume acquire borrow fetch";

    abstract @Nullable OperationKind kindOf(MethodShape method);

    /** Whether the method itself moves elements to or from a callback of the application's. */
    boolean callsBack(MethodShape method) {
        return false;
    }

    static @Nullable OperationKind movingKind(MethodShape method) {
        boolean hasElement = method.firstObjectArgument() >= 0;
        boolean returnsBoolean = method.returns(Type.BOOLEAN);
        if (hasElement
                && method.isOneOf("offer offerFirst offerLast add addFirst addLast push put putFirst putLast"
                        + " transfer tryTransfer relaxedOffer offerIfBelowThreshold")) {
            return returnsBoolean ? OperationKind.OFFER : OperationKind.PUT;
        }
        if (method.returnsObject()
                && method.isOneOf("poll pollFirst pollLast take takeFirst takeLast pop remove removeFirst removeLast"
                        + " relaxedPoll")) {
            return OperationKind.POLL;
        }
        if (method.returns(Type.INT)) {
            if (method.isOneOf("drainTo drain")) {
                return OperationKind.DRAIN;
            }
            if (method.name.equals("failFastOffer") && hasElement) {
                return OperationKind.OFFER_WITH_CODE;
            }
            return method.name.equals("fill") ? OperationKind.FILL : null;
        }
        if (returnsBoolean && hasElement && method.isOneOf("remove removeFirstOccurrence removeLastOccurrence")) {
            return OperationKind.REMOVE;
        }
        return method.name.equals("addAll") && hasElement ? OperationKind.ADD_ALL : null;
    }

    static @Nullable OperationKind observingKind(MethodShape method) {
        if (method.isOneOf("clear removeAll retainAll removeIf")) {
            return OperationKind.PURGE;
        }
        if (method.name.equals("size")) {
            return OperationKind.SIZE;
        }
        if (method.name.equals("remainingCapacity")) {
            return OperationKind.REMAINING_CAPACITY;
        }
        if (method.name.equals("isEmpty") && method.returns(Type.BOOLEAN)) {
            return OperationKind.IS_EMPTY;
        }
        if (method.isOneOf("peek peekFirst peekLast relaxedPeek") && method.returnsObject()) {
            return OperationKind.PEEK;
        }
        boolean walks = method.isOneOf(
                "contains containsAll toArray toString iterator descendingIterator forEach element getFirst getLast");
        return walks || (method.isPublic() && (method.locks || method.coordinates)) ? OperationKind.OTHER : null;
    }
}
