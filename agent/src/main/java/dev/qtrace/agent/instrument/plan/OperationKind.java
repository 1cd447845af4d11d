package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.catalog.Operations;

/** What a queue method does, and so which probes surround it. */
public enum OperationKind {
    /** Inserts one element, or returns false. */
    OFFER(Operations.INSERTS),
    /** Inserts one element, or returns something other than 0. */
    OFFER_WITH_CODE(Operations.INSERTS),
    /** Inserts one element, or throws. */
    PUT(Operations.INSERTS),
    /** Offers a refused element again, through another method. Its failure is the same refusal. */
    SECOND_TRY(Operations.INSERTS),
    /** Inserts what it gets from an iterator. */
    ADD_ALL(Operations.INSERTS),
    /** Returns how many it inserted. */
    FILL(Operations.INSERTS),
    /** Claims one slot, or as many as its argument says. */
    CLAIM(Operations.INSERTS),
    /** Gives back one permit, or as many as its first argument says. */
    RELEASE(Operations.INSERTS),
    /** Takes permits in the same way, unless it returns false. */
    ACQUIRE(Operations.REMOVES),
    /** Returns the element, or null. */
    POLL(Operations.REMOVES),
    /** Removes one element that is not an object. */
    TAKE_VALUE(Operations.REMOVES),
    /** Returns how many it removed. */
    DRAIN(Operations.REMOVES),
    /** Waits for elements, which are counted in another way. */
    AWAIT_ELEMENTS(Operations.REMOVES),
    /** Returns whether it removed its argument. */
    REMOVE(Operations.OBSERVES),
    /** Removes the element that an iterator is at. */
    REMOVE_CURRENT(Operations.OBSERVES),
    /** Removes some number of elements. */
    PURGE(Operations.OBSERVES),
    SIZE(Operations.OBSERVES),
    REMAINING_CAPACITY(Operations.OBSERVES),
    IS_EMPTY(Operations.OBSERVES),
    PEEK(Operations.OBSERVES),
    /** Moves nothing, but can hold the lock. */
    OTHER(Operations.OBSERVES);

    public final int role;

    OperationKind(int role) {
        this.role = role;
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
