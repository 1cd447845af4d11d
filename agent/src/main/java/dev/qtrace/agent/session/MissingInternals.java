package dev.qtrace.agent.session;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkField;

/** Names in the trace each internal of the JDK that this JVM lacks, and what is lost by that. */
final class MissingInternals {
    private MissingInternals() {}

    static void tell(boolean exitHookIsLast) {
        for (JdkField field : JdkField.values()) {
            if (field.isMissing()) {
                lacks(field.path.replace('#', '.'), field.use.words);
            }
        }
        if (!exitHookIsLast) {
            lacks("java.lang.Shutdown.add", "the work of shutdown hooks");
        }
        if (!BaseMethods.SKIPS_OVERRIDES) {
            Event.Notice.post(
                    "internal-missing",
                    "this JVM verifies the JDK's classes, so the states and stacks of the application's own subclasses of Thread and Throwable may be missing");
        }
    }

    private static void lacks(String internal, String lost) {
        Event.Notice.post("internal-missing", "this JVM lacks " + internal + ", so " + lost + " may be missing");
    }
}
