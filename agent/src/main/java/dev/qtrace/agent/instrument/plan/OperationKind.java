package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.QueueProbes;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;

/** What a queue method does, and the probe that is called when it returns. */
@SuppressWarnings("ImmutableEnumChecker") // Nothing writes to the operands.
public enum OperationKind {
    /** Inserts one element, or returns false. */
    OFFER(Operations.INSERTS, "QueueProbes.offered", Operand.RESULT, Operand.USE, Operand.ELEMENT),
    /** Inserts one element, or returns something other than 0. */
    OFFER_WITH_CODE(Operations.INSERTS, "QueueProbes.offeredWithCode", Operand.RESULT, Operand.USE, Operand.ELEMENT),
    /** Inserts one element, or throws. */
    PUT(Operations.INSERTS, "QueueProbes.offered", Operand.TRUE, Operand.USE, Operand.ELEMENT),
    /** Offers a refused element again, through another method. Its failure is the same refusal. */
    SECOND_TRY(Operations.INSERTS, "QueueProbes.triedAgain", Operand.RESULT, Operand.USE),
    /** Inserts what it gets from an iterator. */
    ADD_ALL(Operations.INSERTS, "QueueProbes.insertedMany", Operand.COUNT, Operand.USE),
    /** Returns how many it inserted. */
    FILL(Operations.INSERTS, "QueueProbes.supplied", Operand.RESULT, Operand.USE),
    /** Claims one slot, or as many as its argument says. */
    CLAIM(Operations.INSERTS, "QueueProbes.insertedMany", Operand.COUNT, Operand.USE),
    /** Gives back one permit, or as many as its first argument says. */
    RELEASE(Operations.INSERTS, "PermitProbes.released", Operand.COUNT, Operand.USE),
    /** Takes permits in the same way, unless it returns false. */
    ACQUIRE(Operations.REMOVES, "PermitProbes.acquired", Operand.RESULT, Operand.COUNT, Operand.USE),
    /** Returns the element, or null. */
    POLL(Operations.REMOVES, "QueueProbes.polled", Operand.RESULT, Operand.USE),
    /** Removes one element that is not an object. */
    TAKE_VALUE(Operations.REMOVES, "QueueProbes.drained", Operand.ONE, Operand.USE),
    /** Returns how many it removed. */
    DRAIN(Operations.REMOVES, "QueueProbes.drained", Operand.RESULT, Operand.USE),
    /** Waits for elements, which are counted in another way. */
    AWAIT_ELEMENTS(Operations.REMOVES, "QueueProbes.observed", Operand.USE, Operand.NO_COUNTER),
    /** Removes its argument, or the element that an iterator is at, unless it returns false. */
    REMOVE(Operations.OBSERVES, "QueueProbes.removed", Operand.RESULT, Operand.USE),
    /** Removes some number of elements. */
    PURGE(Operations.OBSERVES, "QueueProbes.purged", Operand.USE),
    SIZE(Operations.OBSERVES, "QueueProbes.observed", Operand.USE, Operand.SIZE_CALLS),
    REMAINING_CAPACITY(Operations.OBSERVES, "QueueProbes.observed", Operand.USE, Operand.CAPACITY_CHECKS),
    IS_EMPTY(Operations.OBSERVES, "QueueProbes.checked", Operand.RESULT, Operand.USE),
    PEEK(Operations.OBSERVES, "QueueProbes.peeked", Operand.RESULT, Operand.USE),
    /** Moves nothing, but can hold the lock. */
    OTHER(Operations.OBSERVES, "QueueProbes.scanned", Operand.USE);

    /** What rewritten code passes to a probe. */
    public enum Operand {
        /** What the method returns; true if it returns nothing. */
        RESULT(1),
        USE(0),
        ELEMENT(0),
        /** The elements that the method has counted, or was told of. */
        COUNT(0),
        TRUE(1),
        ONE(1),
        SIZE_CALLS(Counts.SIZE_CALLS),
        CAPACITY_CHECKS(Counts.CAPACITY_CHECKS),
        NO_COUNTER(QueueProbes.NO_COUNTER);

        /** The value of those that are constants. */
        public final int constant;

        Operand(int constant) {
            this.constant = constant;
        }
    }

    public final int role;

    /** As {@code Class.method}. */
    public final String probe;

    public final Operand[] operands;

    OperationKind(int role, String probe, Operand... operands) {
        this.role = role;
        this.probe = probe;
        this.operands = operands;
    }

    public boolean takesElement() {
        return this == OFFER || this == OFFER_WITH_CODE || this == PUT;
    }

    /** Whether its method needs a local variable to count elements in. */
    public boolean countsElements() {
        return this == ADD_ALL || this == DRAIN || isToldTheCount();
    }

    /** Whether it moves one element, or as many as its first argument says if that is an int. */
    public boolean isToldTheCount() {
        return this == CLAIM || this == ACQUIRE || this == RELEASE;
    }
}
