package dev.qtrace.viewer.dumps.read;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.dumps.DumpedLock;
import java.util.List;
import java.util.Optional;

/** The threads of the two dialects in JSON. */
final class JsonThreads {
    private JsonThreads() {}

    /** A thread of Spring Boot's {@code /actuator/threaddump} as JSON, which has the properties of a {@code ThreadInfo}. */
    static ThreadDraft ofActuator(JsonNode json, DumpDraft dump) {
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

    /** A thread of {@code jcmd Thread.dump_to_file -format=json}. Java 21 gives only the frames, and Java 25 also states and locks. */
    static ThreadDraft ofDumpToFile(JsonNode json, DumpDraft dump) {
        ThreadDraft thread = new ThreadDraft(json.path("name").asText());
        thread.id = json.path("tid").asText();
        thread.stateIn(json.path("state").asText());
        thread.virtual = json.path("virtual").asBoolean();
        json.path("stack").forEach(frame -> dump.addFrame(thread, frame.asText()));
        thread.awaited = StackLines.lock(json.path("blockedOn")
                .asText(json.path("waitingOn")
                        .asText(json.at("/parkBlocker/object").asText())));
        thread.owner = "#" + json.at("/parkBlocker/owner").asText();
        for (JsonNode monitors : json.path("monitorsOwned")) {
            monitors.path("locks")
                    .forEach(lock ->
                            Optional.ofNullable(StackLines.lock(lock.asText())).ifPresent(thread.held::add));
        }
        dump.listsVirtualThreads = true;
        return thread;
    }
}
