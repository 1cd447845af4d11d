/** @import {Trace} from "#page/trace.js" */
import { byId, element, fill } from "#page/dom.js";
import { duration } from "#page/format.js";

/**
 * The masthead and the footer: which trace this is.
 *
 * @param {Trace} trace
 */
export function showAbout(trace) {
  const { file, main, pid, java, startedAt, attached } = trace.data.about;
  const started = startedAt?.replace("T", " ").replace(/(\.\d+)?Z$/, " UTC");
  document.title = `${main ?? file} · qtrace`;
  byId("title").textContent = main ?? file;
  byId("attached").hidden = !attached;
  byId("facts").textContent = [duration(trace.traced), pid && `pid ${pid}`, java && `Java ${java}`, started]
    .filter(Boolean)
    .join(" · ");
  fill(
    byId("about"),
    "Made from ",
    element("code", "", file),
    ". Drawn with D3 and dagre, whose licences are in this file's source.",
  );
}
