package dev.qtrace.agent.probe.control;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Who may write a field of the probes' state. On a class, it speaks for the fields that have none of their own.
 * {@code ArchitectureTest} holds the code to it. */
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.FIELD, ElementType.TYPE})
public @interface WrittenBy {
    Writer value();

    /** The writers. */
    enum Writer {
        /** The one application thread that the object belongs to. */
        ITS_THREAD,
        /** A probe on any thread: under the queue's lock, by CAS, or with a value on which all would agree. */
        ANY_PROBE,
        RECORDER,
        /** A request or an allowance, which one side sets and the other uses up. A race costs detail, never a count. */
        IN_TURN,
        /** Whoever finds it out first, a probe or the recorder. Both would write the same. */
        FIRST_TO_KNOW
    }
}
