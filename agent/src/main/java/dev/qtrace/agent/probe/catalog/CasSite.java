package dev.qtrace.agent.probe.catalog;

import dev.qtrace.agent.probe.control.Copies;

/**
 * A CAS in a queue's code. Rewritten code counts it in an array with two cells for each slot. Sites
 * get slots in turn, so those of one class do not share one; the recorder tells the rest apart by the queue's class.
 */
public final class CasSite {
    public static final int SLOTS = 32;
    public static final int CELLS = 2 * SLOTS;

    private static volatile CasSite[] sites = {};

    public final int id;
    public final String className;
    public final String name;

    private CasSite(int id, String className, String name) {
        this.id = id;
        this.className = className;
        this.name = name;
    }

    /** Called while a class is rewritten, never by a probe. */
    public static synchronized CasSite register(String className, String name) {
        for (CasSite site : sites) {
            if (site.name.equals(name) && site.className.equals(className)) {
                return site;
            }
        }
        CasSite site = new CasSite(sites.length, className, name);
        sites = Copies.with(sites, site);
        return site;
    }

    public static CasSite[] all() {
        return sites;
    }

    /** The cell that counts losses. The next one counts wins. */
    public int lossCell() {
        return 2 * (id % SLOTS);
    }
}
