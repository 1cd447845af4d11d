package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.model.window.Clip;
import dev.qtrace.viewer.model.window.Window;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.values.Span;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Gives each stall of one JVM one incident. It is saved at once, so that the evidence is there when the alert arrives,
 * and again a minute later with what followed. While it cannot be saved it waits in memory.
 */
final class Incidents {
    private static final long AFTERMATH = 60 * Span.SECOND;
    private static final long RETRY = 15 * Span.SECOND;
    private static final int MOST_WAITING = 8;

    private static final class Unsaved {
        final Path place;
        final Clip clip;
        final long end;
        long nextSave;
        boolean failed;

        Unsaved(Path place, Clip clip, long now) {
            this.place = place;
            this.clip = clip;
            this.end = now + AFTERMATH;
            this.nextSave = now;
        }
    }

    private final Header header;
    private final IncidentFolder folder;
    private final Consumer<String> problems;
    private final Map<Alarm, Path> places = new LinkedHashMap<>();
    private final List<Unsaved> unsaved = new ArrayList<>();

    /** {@code header} is that of the first segment that is read. */
    Incidents(Header header, IncidentFolder folder, Consumer<String> problems) {
        this.header = header;
        this.folder = folder;
        this.problems = problems;
    }

    void update(Alarms.Changes changes, Window window, long now) {
        for (Alarm alarm : changes.begun()) {
            Optional<Path> known = ofSameStall(alarm, changes).or(() -> savedEarlier(alarm));
            places.put(alarm, known.orElseGet(() -> open(alarm, window, now)));
        }
        changes.ended().forEach(places::remove);
        unsaved.removeIf(incident -> now >= incident.nextSave && save(incident, now));
        while (unsaved.size() > MOST_WAITING && unsaved.get(0).failed) {
            problems.accept("gave up on the incident " + unsaved.remove(0).place + ": too many wait to be saved");
        }
    }

    /** As a stall goes on it spreads to other queues, a backlog becomes a full queue, and a deeper cause shows. */
    private Optional<Path> ofSameStall(Alarm alarm, Alarms.Changes changes) {
        long start = alarm.span().start();
        return places.keySet().stream()
                .filter(known -> known.span().end() + Alarms.QUIET >= start)
                .filter(known -> known.key.subject().equals(alarm.key.subject())
                        || changes.fading().contains(known)
                        || start - known.span().start() < AFTERMATH / 2)
                .map(places::get)
                .findFirst();
    }

    /** A stall that began in a segment that is gone may have been saved before {@code watch} was restarted. */
    private Optional<Path> savedEarlier(Alarm alarm) {
        return header.segment() > 0 && alarm.span().start() <= header.time() + Span.SECOND
                ? folder.latestOf(header, alarm.key.kind())
                : Optional.empty();
    }

    private Path open(Alarm alarm, Window window, long now) {
        Path place = folder.placeFor(header, alarm.span().start(), alarm.key.kind());
        if (!IncidentFolder.isSaved(place)) {
            unsaved.add(new Unsaved(place, window.clip(), now));
        }
        return place;
    }

    /** Returns whether it is done with. */
    private boolean save(Unsaved incident, long now) {
        boolean whole = now >= incident.end;
        if (whole) {
            incident.clip.close();
        }
        try {
            folder.save(incident.place, incident.clip);
            if (incident.failed) {
                problems.accept("saved the incident " + incident.place + " after all");
            }
            incident.failed = false;
            incident.nextSave = incident.end;
            return whole;
        } catch (RuntimeException | OutOfMemoryError e) {
            // The alerts must go on, whatever becomes of the page.
            if (!incident.failed) {
                problems.accept("the incident is not saved yet: " + (e instanceof InputException ? e.getMessage() : e));
            }
            incident.failed = true;
            incident.nextSave = now + RETRY;
            return false;
        }
    }

    /** Empty if its incident is not on disk. */
    Optional<Path> savedFor(Alarm alarm) {
        return Optional.ofNullable(places.get(alarm)).filter(IncidentFolder::isSaved);
    }

    /** No more of the trace will come. */
    void finish() {
        for (Unsaved incident : unsaved) {
            if (!save(incident, incident.end) && !IncidentFolder.isSaved(incident.place)) {
                problems.accept("gave up on the incident " + incident.place);
            }
        }
        unsaved.clear();
    }
}
