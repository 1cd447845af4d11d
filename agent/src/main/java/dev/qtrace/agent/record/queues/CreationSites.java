package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.VariableName;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/** Finds a new queue's {@link CreationSite} from its constructor's stack. */
final class CreationSites {
    private static final int MOST_SITES = 1024;
    private static final int MOST_STACKS = 512;
    private static final int MOST_FRAMES = 48;

    private final Lookups lookups;
    private final Predicate<String> exclude;
    private final Map<String, CreationSite> sites = new HashMap<>();
    private final Map<Long, Frames> stacks = new HashMap<>();

    CreationSites(Lookups lookups, Predicate<String> exclude) {
        this.lookups = lookups;
        this.exclude = exclude;
    }

    /** The site of the queues of a class whose creation was not seen, and that {@code field} holds if that is not empty. */
    CreationSite heldIn(QueueClass type, String field) {
        return sites.computeIfAbsent(type.name + ":" + field, unused -> new CreationSite(null, null));
    }

    /** Sets the reader's site and stack, or excludes its queue. */
    void resolve(QueueReader reader, Throwable creation) {
        QueueClass type = reader.state.type;
        Frames frames = new Frames(BaseMethods.stack(creation), MOST_FRAMES);
        StackTraceElement[] elements = frames.elements;
        int index = 0;
        while (index < elements.length && isInside(elements[index], type)) {
            // The JDK's own scheduling of virtual threads is no queue of the application's.
            reader.state.excluded |= elements[index].getClassName().equals("java.lang.VirtualThread");
            index++;
        }
        StackTraceElement creator = index > 0 && index < elements.length ? elements[index] : null;
        if (creator != null
                && (exclude.test(creator.getClassName())
                        || exclude.test(creator.getClassName() + "." + creator.getMethodName()))) {
            reader.state.excluded = true;
        }
        if (reader.state.excluded) {
            return;
        }
        // What a library's factories do for the application is of no more interest than a constructor.
        frames = type.family.library.isEmpty()
                ? frames
                : new Frames(Arrays.copyOfRange(elements, index, elements.length), MOST_FRAMES);
        String key = type.name + " " + (creator == null ? Long.toString(frames.hash) : creator.toString());
        CreationSite site = sites.get(key);
        if (site == null && sites.size() < MOST_SITES) {
            VariableName variable =
                    creator == null ? null : lookups.submit(new VariableName(creator, elements[index - 1]));
            site = new CreationSite(frames, variable);
            sites.put(key, site);
        }
        reader.site = site != null ? site : heldIn(type, "");
        if (stacks.size() < MOST_STACKS) {
            stacks.putIfAbsent(frames.hash, frames);
        }
        reader.creation = stacks.getOrDefault(frames.hash, reader.site.stack);
    }

    private static boolean isInside(StackTraceElement frame, QueueClass type) {
        return Frames.isInJdk(frame.getClassName())
                || (!type.family.library.isEmpty() && frame.getClassName().contains(type.family.library))
                || (frame.getMethodName().equals("<init>") && type.lineage.contains(frame.getClassName()));
    }
}
