package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Items;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Tells a method's {@link OperationKind} from its name and signature, in the words of one kind of class. */
@SuppressWarnings("ImmutableEnumChecker") // Nothing changes a word once it is in its table.
public enum Vocabulary {
    /** {@code Queue}, its subinterfaces, and what JCTools and Agrona add to them. */
    QUEUE(
            new Word(OperationKind.OFFER, Word.INSERTS, "*)Z").withElement(),
            new Word(OperationKind.PUT, Word.INSERTS).withElement(),
            new Word(
                    OperationKind.POLL,
                    "poll pollFirst pollLast take takeFirst takeLast pop remove removeFirst removeLast relaxedPoll",
                    "*)L*",
                    "*)[*"),
            new Word(OperationKind.DRAIN, "drainTo drain", "*)I"),
            new Word(OperationKind.OFFER_WITH_CODE, "failFastOffer", "*)I").withElement(),
            new Word(OperationKind.FILL, "fill", "*)I"),
            new Word(OperationKind.REMOVE, "remove removeFirstOccurrence removeLastOccurrence", "*)Z").withElement(),
            new Word(null, "addAll", "*)I"),
            new Word(OperationKind.ADD_ALL, "addAll").withElement(),
            new Word(OperationKind.PURGE, "clear removeAll retainAll removeIf"),
            new Word(OperationKind.SIZE, "size"),
            new Word(OperationKind.REMAINING_CAPACITY, "remainingCapacity"),
            new Word(OperationKind.IS_EMPTY, "isEmpty", "*)Z"),
            new Word(OperationKind.PEEK, "peek peekFirst peekLast relaxedPeek", "*)L*", "*)[*"),
            new Word(OperationKind.OTHER, "contains containsAll toArray toString iterator descendingIterator forEach"),
            new Word(OperationKind.OTHER, "element getFirst getLast")),
    /** An iterator or spliterator inside a queue class. */
    ITERATOR(
            new Word(OperationKind.REMOVE, "remove", "()V"),
            new Word(OperationKind.OTHER, "next tryAdvance forEachRemaining trySplit")),
    DISRUPTOR(
            new Word(OperationKind.CLAIM, "next tryNext", "()J", "(I)J"),
            new Word(OperationKind.REMAINING_CAPACITY, "remainingCapacity hasAvailableCapacity"),
            new Word(OperationKind.AWAIT_ELEMENTS, "waitFor"),
            new Word(OperationKind.OTHER, "publish")),
    /** What Tomcat's queue adds to the JDK's. */
    TOMCAT(new Word(OperationKind.SECOND_TRY, "force", "*)Z")),
    PERMITS(
            new Word(OperationKind.ACQUIRE, "acquire acquireUninterruptibly tryAcquire"),
            new Word(OperationKind.RELEASE, "release"),
            new Word(OperationKind.DRAIN, "drainPermits")),
    /** HikariCP's bag of connections. */
    BAG(new Word(OperationKind.POLL, "borrow", "*)L*", "*)[*"), new Word(OperationKind.PUT, "requite add")),
    /** No method is an operation. */
    NONE,
    /** A class named by {@code include=}: the usual verbs, or else the shape of a method that waits or signals. */
    HOME_MADE(QUEUE.words);

    private static final String INSERTING_VERBS =
            "put offer add push enqueue send submit produce publish post insert deposit release give";
    private static final String REMOVING_VERBS = "take poll remove pop dequeue receive consume acquire borrow fetch";

    /** The first that fits counts. */
    private final Word[] words;

    Vocabulary(Word... words) {
        this.words = words;
    }

    @Nullable
    OperationKind kindOf(MethodShape method) {
        Word word = Items.find(Arrays.asList(words), known -> known.fits(method));
        OperationKind listed = word == null ? null : word.kind;
        boolean moves = listed != null && (listed.role != Operations.OBSERVES || listed == OperationKind.REMOVE);
        OperationKind guessed = this == HOME_MADE && !moves ? guessedKind(method) : null;
        boolean holdsLock =
                (this == QUEUE || this == HOME_MADE) && method.isPublic() && (method.locks || method.coordinates);
        return guessed != null ? guessed : listed == null && holdsLock ? OperationKind.OTHER : listed;
    }

    /** Whether the method itself moves elements to or from a callback of the application's. */
    boolean callsBack(MethodShape method) {
        boolean endless = method.descriptor.endsWith("$ExitCondition;)V") && !method.callsOperation;
        return this == QUEUE
                ? endless && method.isOneOf("drain fill")
                : this == DISRUPTOR && method.name.equals("poll");
    }

    private static @Nullable OperationKind guessedKind(MethodShape method) {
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
            return !returnsNothing ? remove : hasArguments ? insert : null;
        }
        return null;
    }

    /** The methods of one kind: their names, and patterns for their descriptors if not any will do. */
    private static final class Word {
        static final String INSERTS = "offer offerFirst offerLast add addFirst addLast push put putFirst putLast"
                + " transfer tryTransfer relaxedOffer offerIfBelowThreshold";

        final @Nullable OperationKind kind;
        private final List<String> names;
        private final Glob descriptors;
        private boolean needsElement;

        Word(@Nullable OperationKind kind, String names, String... descriptors) {
            this.kind = kind;
            this.names = Arrays.asList(names.split(" ", -1));
            this.descriptors = new Glob(Arrays.asList(descriptors));
        }

        Word withElement() {
            needsElement = true;
            return this;
        }

        boolean fits(MethodShape method) {
            return names.contains(method.name)
                    && (descriptors.isEmpty() || descriptors.test(method.descriptor))
                    && (!needsElement || method.firstObjectArgument() >= 0);
        }
    }
}
