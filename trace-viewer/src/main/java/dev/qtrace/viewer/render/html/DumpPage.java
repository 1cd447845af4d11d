package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.dumps.facts.DumpFacts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.render.html.data.DumpsData;
import dev.qtrace.viewer.render.html.data.Limits;
import dev.qtrace.viewer.render.html.data.PageData.FindingData;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.render.html.timeline.Runs;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.report.dumps.StackGroup;
import dev.qtrace.viewer.values.ThreadNames;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Thread dumps as one HTML file: the findings, and the threads by stack, each with a lane through the series. */
public final class DumpPage {
    private static final int MOST_GROUPS = 2_000;
    private static final int MOST_LANES_OF_A_GROUP = 200;

    private final DumpDiagnosis diagnosis;
    private final StackTable stacks;
    private final Runs needs;
    private int roomForRuns = Limits.DEFAULT.runs();

    private DumpPage(DumpDiagnosis diagnosis) {
        this.diagnosis = diagnosis;
        this.stacks = new StackTable(diagnosis.application());
        this.needs = new Runs(diagnosis.passes(), stacks);
    }

    /** Writes it whole or not at all. */
    public static void write(DumpDiagnosis diagnosis, Path file) {
        PrivateFile.write(file, out -> Document.write(new DumpPage(diagnosis).data(), out));
    }

    private DumpsData data() {
        FindingCards cards = new FindingCards(stacks, resource -> null);
        List<FindingData> findings = diagnosis.findings().stream()
                .limit(FindingCards.MOST)
                .map(cards::finding)
                .toList();
        List<DumpsData.Group> groups = Stream.concat(
                        diagnosis.pools().stream()
                                .flatMap(pool -> pool.groups().stream()
                                        .map(group -> Map.entry(pool.name() + ": " + pool.words(), group))),
                        diagnosis.others().stream().map(group -> Map.entry("Other threads", group)))
                .sorted(Comparator.comparing(group -> group.getValue().idle()))
                .limit(MOST_GROUPS)
                .map(group -> group(group.getKey(), group.getValue()))
                .toList();
        List<String> notes = new ArrayList<>(diagnosis.notes());
        if (stacks.overflowed() || groups.size() < diagnosis.groups().count()) {
            notes.add("The page has no room for some stacks. qtrace report --all shows them.");
        }
        return new DumpsData(
                new DumpsData.About(
                        String.valueOf(diagnosis.series().last().file().getFileName()), diagnosis.scope(), notes),
                FindingCards.of(Headline.of(diagnosis)),
                findings,
                diagnosis.passes().unknowns().stream()
                        .map(wait -> cards.link(wait.where()))
                        .toList(),
                diagnosis.series().dumps().stream()
                        .map(dump -> Objects.toString(dump.time(), ""))
                        .toList(),
                groups,
                stacks.frames(),
                stacks.stacks());
    }

    private DumpsData.Group group(String pool, StackGroup group) {
        return new DumpsData.Group(
                pool,
                ThreadNames.of(group.threads()),
                group.threads().size(),
                group.words(),
                group.idle(),
                stacks.indexOf(group.typical().stack()),
                group.threads().stream()
                        .limit(MOST_LANES_OF_A_GROUP)
                        .map(this::lane)
                        .toList());
    }

    private DumpsData.Lane lane(JvmThread thread) {
        List<DumpsData.Run> runs = diagnosis.passes().facts().activities(thread).stream()
                .limit(roomForRuns)
                .map(activity -> new DumpsData.Run(
                        activity.span().start() / DumpFacts.SLOT,
                        activity.span().duration() / DumpFacts.SLOT,
                        activity.doing().words(),
                        needs.need(activity),
                        stacks.indexOf(activity.stack())))
                .toList();
        roomForRuns -= runs.size();
        return new DumpsData.Lane(thread.id(), thread.name(), runs);
    }
}
