package dev.qtrace.viewer.trace.fields;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Every field name that the viewer knows. {@code MAX_DEPTH} is {@code maxDepth} in a trace. */
public enum Field {
    AGENT,
    ATTACHED,
    ATTEMPTS,
    BEFORE_ATTACH,
    BLOCKER,
    CALLS,
    CAPACITY,
    CAPACITY_CHECKS,
    CAS_ATTEMPTS,
    CAS_FAILURES,
    CAUSE,
    CAUSE_MESSAGE,
    CAUSE_STACK,
    CLASS,
    CODE,
    COMPLETE,
    COUNT,
    CPU,
    CPU_NANOS,
    CPUS,
    DAEMON,
    DELAY_NANOS,
    DELAY_WAITS,
    DEPTH,
    DEPTH_ONLY,
    DEQUEUED,
    DETAIL,
    DIRECTORY,
    DURATION,
    ELEMENT,
    EMPTY_CHECKS,
    EMPTY_NANOS,
    EMPTY_POLLS,
    EMPTY_WAITS,
    ENQUEUED,
    EXCEPTION,
    FAILED_OFFERS,
    FAILURES,
    FAMILY,
    FOLDED,
    FORMAT,
    FRAME,
    FRAMES,
    FULL_NANOS,
    FULL_WAITS,
    GROUP,
    GUESSED,
    HOLDER,
    HOLDER_OP,
    HOST,
    ID,
    INFERRED,
    INTO,
    JAVA,
    KIND,
    LINEAR_SIZE,
    LOCK_NANOS,
    LOCK_WAITS,
    LOST_EVENTS,
    LOST_OPERATIONS,
    LOST_STACKS,
    LOST_STEPS,
    LOST_WAITS,
    MAIN,
    MAIN_CLASS,
    MAX_DEPTH,
    MESSAGE,
    NAME,
    OBJECTS,
    ON,
    ON_EXIT,
    IN_FINALLY,
    RETURNS,
    LOOP_END,
    OP,
    OPEN,
    ORDER,
    OWNER,
    PACKAGE,
    PARTIAL,
    PATH,
    PID,
    PLAIN,
    POOL,
    QUEUE,
    REASON,
    REFERENCE,
    REJECTED,
    REJECT_POLICY,
    REMOVED,
    RESULT,
    RETRIED_OFFERS,
    RETURNED,
    ROLE,
    SEGMENT,
    SEQ,
    SINCE,
    SITE,
    SIZE_CALLS,
    SLOTS,
    SOURCE,
    STACK,
    START,
    STARTED_AT,
    STATE,
    TARGET,
    TASK,
    THREAD,
    TIME,
    TIMEOUT,
    TRACE_ID,
    TYPE,
    VARIABLE,
    VIA,
    VIRTUAL,
    VM,
    WAITING_DELAY,
    WAITING_EMPTY,
    WAITING_FULL,
    WAITING_LOCK,
    WEIGHT,
    WITHIN,
    WOKEN_BY,
    WON;

    private static final Map<String, Field> BY_KEY = new HashMap<>(1024);

    static {
        Pattern wordStart = Pattern.compile("_(.)");
        for (Field field : values()) {
            String lowerCase = field.name().toLowerCase(Locale.ROOT);
            BY_KEY.put(
                    wordStart
                            .matcher(lowerCase)
                            .replaceAll(match -> match.group(1).toUpperCase(Locale.ROOT))
                            .intern(),
                    field);
        }
    }

    static @Nullable Field named(String key) {
        return BY_KEY.get(key);
    }
}
