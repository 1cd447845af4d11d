package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import org.jspecify.annotations.Nullable;

/**
 * One line of a trace; {@code docs/trace-format.md} gives the meaning of each field.
 *
 * <p>Each record is read by its components' names, types and {@linkplain Field annotations}. An id may lack its definition, because that line can be damaged. Text is as the trace gave it,
 * so a renderer must make it safe for its medium.
 */
public interface TraceRecord {

    /** Stands for a missing figure where 0 has a meaning of its own. */
    int UNKNOWN = Field.UNKNOWN;

    /** Null for a type that this version does not know. */
    static @Nullable TraceRecord from(Line line) {
        return switch (line.type()) {
            case "header" -> Header.from(line);
            case "thread" -> line.as(ThreadDefinition.class);
            case "stack" -> line.as(StackDefinition.class);
            case "origin" -> line.as(Origin.class);
            case "queue" -> line.as(QueueDefinition.class);
            case "interval" -> line.as(Interval.class);
            case "activity" -> line.as(Activity.class);
            case "cas" -> line.as(Cas.class);
            case "wait" -> line.with("open", false).as(Wait.class);
            case "open" -> line.with("open", true).as(Wait.class);
            case "site" -> line.as(Site.class);
            case "timeInQueue" -> line.as(TimeInQueue.class);
            case "held" -> Held.from(line, "queue");
            case "lease" -> Held.from(line, "blocker");
            case "pending" -> line.as(Pending.class);
            case "sample" -> line.as(Sample.class);
            case "blocker" -> line.as(BlockerDefinition.class);
            case "stay" -> line.as(Stay.class);
            case "release" -> line.as(Release.class);
            case "wake" -> line.as(Wake.class);
            case "pause" -> line.as(Pause.class);
            case "load" -> line.as(Load.class);
            case "task" -> line.as(Task.class);
            case "oldest" -> line.as(Oldest.class);
            case "late" -> line.as(Late.class);
            case "unread" -> line.as(Unread.class);
            case "role" -> line.as(CodeRole.class);
            case "failure" -> line.as(Failure.class);
            case "survey" -> line.as(SurveyEnd.class);
            case "death" -> line.as(Death.class);
            case "thrown" -> line.as(Thrown.class);
            case "step" -> line.as(Step.class);
            case "tick" -> line.as(Tick.class);
            case "notice" -> line.as(Notice.class);
            case "end" -> line.as(End.class);
            default -> null;
        };
    }
}
