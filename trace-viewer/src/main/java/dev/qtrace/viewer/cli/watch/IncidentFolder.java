package dev.qtrace.viewer.cli.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.model.window.Clip;
import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.render.html.HtmlPage;
import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** The incidents on disk, a folder each, under a cap on their size. It deletes nothing but an incident's three files. */
public record IncidentFolder(Path folder, long mostBytes, List<String> applicationPackages) {
    private static final String TRACE = "trace.jsonl.gz";
    private static final String REPORT = "report.txt";
    private static final String PAGE = "timeline.html";
    private static final List<String> FILES = List.of(TRACE, REPORT, PAGE);
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd_HH-mm-ss").withZone(ZoneOffset.UTC);
    private static final Pattern NAME =
            Pattern.compile("\\d{4}-\\d\\d-\\d\\d_\\d\\d-\\d\\d-\\d\\d_[a-z-]+_-?\\d+_[0-9a-f]{8}");

    /** Makes the folder, and throws an {@link InputException} if incidents could not be saved in it. */
    public void requireWritable() {
        make(folder);
        if (!Files.isWritable(folder)) {
            throw new InputException("cannot write in " + folder + ": permission denied");
        }
    }

    static boolean isIncident(Path path) {
        return NAME.matcher(String.valueOf(path.getFileName())).matches();
    }

    /** The same for each reading of a trace, so that a restarted {@code watch} finds what it has saved. */
    Path placeFor(Header header, long time, Kind kind) {
        return folder.resolve(TIME.format(header.started().plusNanos(time)) + suffix(header, kind));
    }

    private static String suffix(Header header, Kind kind) {
        return String.format(
                "_%s_%s_%08x", kind.id(), header.pid(), header.traceId().hashCode());
    }

    Optional<Path> latestOf(Header header, Kind kind) {
        return newestFirst().stream()
                .filter(incident -> incident.toString().endsWith(suffix(header, kind)) && isSaved(incident))
                .findFirst();
    }

    static boolean isSaved(Path incident) {
        return Files.exists(incident.resolve(PAGE));
    }

    /**
     * Writes or replaces each file whole. One incident at a time, since a page takes more memory than all else.
     *
     * @throws InputException if it cannot be written
     */
    synchronized void save(Path incident, Clip clip, String report) {
        make(incident);
        try {
            PrivateFile.write(incident.resolve(TRACE), file -> {
                try (OutputStream out = new BufferedOutputStream(new GZIPOutputStream(file))) {
                    clip.writeTo(out);
                }
            });
            PrivateFile.write(incident.resolve(REPORT), file -> file.write(report.getBytes(UTF_8)));
            HtmlPage.read(Trace.open(incident.resolve(TRACE)), Selection.ALL, applicationPackages, share -> {})
                    .write(incident.resolve(PAGE));
        } finally {
            // Succeeds only if nothing could be written.
            incident.toFile().delete();
            keepToCap();
        }
    }

    private static void make(Path path) {
        if (Files.exists(path) && !Files.isDirectory(path)) {
            throw new InputException(path + " is not a folder");
        }
        Attempt.to("make", path, () -> Files.createDirectories(path));
    }

    /** The newest stays, however large. */
    private void keepToCap() {
        List<Path> incidents = newestFirst();
        long bytes = 0;
        for (Path incident : incidents) {
            bytes += FILES.stream()
                    .mapToLong(file -> incident.resolve(file).toFile().length())
                    .sum();
            if (bytes > mostBytes && !incident.equals(incidents.get(0))) {
                FILES.forEach(file -> incident.resolve(file).toFile().delete());
                incident.toFile().delete();
            }
        }
    }

    private List<Path> newestFirst() {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> isIncident(entry) && Files.isDirectory(entry, NOFOLLOW_LINKS))
                    .sorted(Comparator.reverseOrder())
                    .toList();
        } catch (IOException | UncheckedIOException noneYet) {
            return List.of();
        }
    }
}
