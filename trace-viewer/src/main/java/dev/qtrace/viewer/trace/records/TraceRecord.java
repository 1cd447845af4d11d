package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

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
                BlockerDefinition,
                Stay,
                Release,
                Wake,
                Pause,
                Pending,
                Load,
                Task,
                Oldest,
                Late,
                Unread,
                CodeRole,
                Failure,
                SurveyEnd,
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
    int UNKNOWN = Line.UNKNOWN;

    /** Null for a type that this version does not know. */
    static @Nullable TraceRecord from(Line line) {
        return switch (line.requiredText(Field.TYPE)) {
            case "header" -> Header.from(line);
            case "thread" -> ThreadDefinition.from(line);
            case "stack" -> StackDefinition.from(line);
            case "origin" -> Origin.from(line);
            case "queue" -> QueueDefinition.from(line);
            case "interval" -> Interval.from(line);
            case "activity" -> Activity.from(line);
            case "cas" -> Cas.from(line);
            case "wait" -> Wait.from(line);
            case "open" -> OpenWait.from(line);
            case "site" -> Site.from(line);
            case "timeInQueue" -> TimeInQueue.from(line);
            case "held" -> Held.from(line, false);
            case "lease" -> Held.from(line, true);
            case "sample" -> Sample.from(line);
            case "blocker" -> BlockerDefinition.from(line);
            case "stay" -> Stay.from(line);
            case "release" -> Release.from(line);
            case "wake" -> Wake.from(line);
            case "pending" -> Pending.from(line);
            case "pause" -> Pause.from(line);
            case "load" -> Load.from(line);
            case "task" -> Task.from(line);
            case "oldest" -> Oldest.from(line);
            case "late" -> Late.from(line);
            case "unread" -> Unread.from(line);
            case "role" -> CodeRole.from(line);
            case "failure" -> Failure.from(line);
            case "survey" -> SurveyEnd.from(line);
            case "death" -> Death.from(line);
            case "step" -> Step.from(line);
            case "tick" -> Tick.from(line);
            case "notice" -> Notice.from(line);
            case "end" -> End.from(line);
            default -> null;
        };
    }
}
