package dev.qtrace.viewer.render.html.data;

import dev.qtrace.viewer.facts.Need;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the page's scripts read of thread dumps. {@code script/types.js} mirrors these records, and explains their fields. */
public record DumpsData(
        About about,
        PageData.@Nullable HeadlineData headline,
        List<PageData.FindingData> findings,
        List<PageData.Link> unexplained,
        List<String> times,
        List<Group> groups,
        List<PageData.FrameData> frames,
        List<List<Integer>> stacks) {

    public record About(String file, String scope, List<String> notes) {}

    public record Group(String pool, String names, int size, String words, boolean idle, int stack, List<Lane> lanes) {}

    public record Lane(long id, String name, List<Run> runs) {}

    public record Run(
            long first, long dumps, String doing, @Nullable Need need, int stack) {}
}
