package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.values.Frame;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Where some threads spent their time, by the innermost method of the application. */
public record Profile(List<Entry> entries) {

    /**
     * One method, and the {@code typical} one of its sightings.
     *
     * @param frame the line of the typical sighting; null for time outside the application's code
     */
    public record Entry(@Nullable Frame frame, double share, Sighting typical) {}

    /** Entries come largest first. */
    static Profile of(List<Sighting> sightings, Application application) {
        Function<Sighting, Object> method =
                seen -> application.innermost(seen.stack()).map(Frame::method).orElse("");
        double total = weight(sightings);
        return new Profile(grouped(sightings, method).stream()
                .map(group -> entry(group, total, application))
                .sorted(Comparator.comparingDouble(Entry::share).reversed())
                .toList());
    }

    private static Entry entry(List<Sighting> group, double total, Application application) {
        List<Sighting> alike =
                heaviest(heaviest(group, Sighting::doing), sighting -> application.innermost(sighting.stack()));
        List<Sighting> same = heaviest(alike, Sighting::stack);
        Sighting typical = same.get(same.size() - 1);
        return new Entry(application.innermost(typical.stack()).orElse(null), weight(group) / total, typical);
    }

    private static List<Sighting> heaviest(List<Sighting> sightings, Function<Sighting, Object> key) {
        return Collections.max(grouped(sightings, key), Comparator.comparingDouble(Profile::weight));
    }

    private static Collection<List<Sighting>> grouped(List<Sighting> sightings, Function<Sighting, Object> key) {
        return sightings.stream()
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    private static double weight(List<Sighting> sightings) {
        return sightings.stream()
                .mapToDouble(sighting -> Math.max(1, sighting.weight()))
                .sum();
    }
}
