package dev.qtrace.agent.record.jvm;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that drops the entry that has gone unused for longest, once it has too many. That entry comes first. */
public final class RecentMap<K, V> extends LinkedHashMap<K, V> {
    private static final long serialVersionUID = 1;

    private final int most;

    public RecentMap(int most) {
        super(16, 0.75f, /* accessOrder= */ true);
        this.most = most;
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > most;
    }
}
