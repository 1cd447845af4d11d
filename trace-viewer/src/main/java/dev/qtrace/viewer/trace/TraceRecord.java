package dev.qtrace.viewer.trace;

/**
 * One line of a trace; {@code docs/trace-format.md} gives the meaning of each field.
 *
 * <p>A number or an id that the line leaves out is 0, unless the record says {@link #UNKNOWN}. Counts and durations
 * are never negative. An id may lack its definition, because that line can be damaged. Text is as the trace gave it,
 * so a renderer must make it safe for its medium.
 */
public sealed interface TraceRecord
        permits Activity,
                Cas,
                Death,
                End,
                Header,
                Held,
                Interval,
                Notice,
                OpenWait,
                Origin,
                QueueDefinition,
                Sample,
                Site,
                StackDefinition,
                Step,
                ThreadDefinition,
                Tick,
                TimeInQueue,
                Wait {

    /** Stands for a missing figure where 0 has a meaning of its own. */
    int UNKNOWN = -1;
}
