package dev.qtrace.viewer.dumps.read;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;

/** A thread of {@code jcmd Thread.dump_to_file -format=json}. Java 21 gives only the frames, and Java 25 also states and locks. */
final class DumpToFileJson {
    private DumpToFileJson() {}

    static ThreadDraft read(JsonNode json, DumpDraft dump) {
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
