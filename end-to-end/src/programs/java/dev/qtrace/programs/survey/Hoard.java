package dev.qtrace.programs.survey;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Far more data than a small survey can see, close to the roots, and one stalled queue far from them. */
public final class Hoard {
    private static final List<List<Row>> PAGES = new ArrayList<>();
    private static final Map<Integer, Row> BY_KEY = new HashMap<>();

    @SuppressWarnings("JdkObsolete") // A long chain is the hardest shape for a walk of the heap.
    private static final List<Row> HISTORY = new LinkedList<>();

    private static final Context ROOT = new Context();

    private Hoard() {}

    public static void main(String[] arguments) throws Exception {
        for (int key = 0; key < 100_000; key++) {
            if (key % 50 == 0) {
                PAGES.add(new ArrayList<>());
            }
            PAGES.get(PAGES.size() - 1).add(new Row());
            BY_KEY.put(key, new Row());
            HISTORY.add(new Row());
        }
        Context context = ROOT;
        for (int level = 0; level < 10; level++) {
            Context child = new Context();
            context.beans.put("child", child);
            context = child;
        }
        Exports exports = new Exports();
        exports.waiting.add("report");
        context.beans.put("exports", exports);
        Threads.announce();
        Threads.awaitLine();
    }

    static final class Row {
        Object next;
    }

    static final class Context {
        final Map<String, Object> beans = new HashMap<>();
    }

    static final class Exports {
        final BlockingQueue<String> waiting = new ArrayBlockingQueue<>(3);
    }
}
