package dev.qtrace.viewer.dumps.read;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.dumps.DumpedLock;
import java.util.List;

/** A thread of Spring Boot's {@code /actuator/threaddump} as JSON, which has the properties of a {@code ThreadInfo}. */
final class ActuatorJson {
    private ActuatorJson() {}

    static ThreadDraft read(JsonNode json, DumpDraft dump) {
        ThreadDraft thread = new ThreadDraft(json.path("threadName").asText());
        thread.id = json.path("threadId").asText();
        thread.daemon = json.path("daemon").asBoolean();
        thread.stateIn(json.path("threadState").asText());
        for (JsonNode frame : json.path("stackTrace")) {
            StackTraceElement element = new StackTraceElement(
                    frame.path("className").asText(),
                    frame.path("methodName").asText(),
                    frame.path("fileName").textValue(),
                    frame.path("lineNumber").asInt(-1));
            dump.addFrame(thread, element.toString());
        }
        thread.awaited = StackLines.lock(json.path("lockName").asText());
        thread.owner = "#" + json.path("lockOwnerId").asText();
        for (String locks : List.of("lockedMonitors", "lockedSynchronizers")) {
            json.path(locks)
                    .forEach(lock -> thread.held.add(new DumpedLock(
                            lock.path("className").asText(),
                            Integer.toHexString(lock.path("identityHashCode").asInt()))));
        }
        return thread;
    }
}
