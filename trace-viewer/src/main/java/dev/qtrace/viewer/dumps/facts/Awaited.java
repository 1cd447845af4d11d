package dev.qtrace.viewer.dumps.facts;

import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.StackSample;
import dev.qtrace.viewer.facts.Need;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One resource, with the samples of the threads that waited for it. */
record Awaited(Call call, String name, List<StackSample> waits) {

    /**
     * A lock is known by its address. Any other resource is taken to be the same for all that wait in one method, since a
     * queue's address is not in a dump and a future is new each time.
     */
    static List<Awaited> group(List<List<StackSample>> dumps, Function<StackSample, Call> calls) {
        List<Awaited> all = new ArrayList<>();
        Map<Object, Awaited> known = new HashMap<>();
        for (List<StackSample> dump : dumps) {
            // The collector moves objects, so a new address stands for a lock that was awaited in that place, and is
            // gone.
            Set<String> present = dump.stream()
                    .flatMap(sample ->
                            Stream.ofNullable(known.get(sample.thread().awaited())))
                    .map(Awaited::name)
                    .collect(Collectors.toSet());
            Map<Call, Deque<Awaited>> gone = all.stream()
                    .filter(lock -> !present.contains(lock.name))
                    .collect(Collectors.groupingBy(Awaited::call, Collectors.toCollection(ArrayDeque::new)));
            for (StackSample sample : dump) {
                Call call = calls.apply(sample);
                DumpedLock lock = call.need() == Need.LOCK ? sample.thread().awaited() : null;
                Object key = lock == null ? call : lock;
                Awaited awaited = known.containsKey(key) || !gone.containsKey(call)
                        ? known.get(key)
                        : gone.get(call).poll();
                if (awaited == null) {
                    awaited = new Awaited(call, Objects.toString(lock, call.name()), new ArrayList<>());
                    all.add(awaited);
                }
                known.put(key, awaited);
                awaited.waits.add(sample);
            }
        }
        return all.stream().filter(awaited -> awaited.call.type() != null).toList();
    }

    /** Whether one object was awaited more than once. Otherwise each wait may have had an object of its own. */
    boolean lasts() {
        return waits.stream().map(wait -> wait.thread().awaited()).distinct().count() < waits.size();
    }
}
