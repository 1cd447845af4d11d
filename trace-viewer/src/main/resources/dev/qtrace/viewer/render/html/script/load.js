/** @import {DumpsData, WrittenPage} from "#page/types.js" */
import { byId } from "#page/dom.js";

/**
 * The data is JSON, gzipped and in Base64: it is small, and no text from a trace ever meets the HTML parser.
 *
 * @returns {Promise<WrittenPage | DumpsData>}
 */
export function loadPageData() {
  const carrier = byId("page-data");
  const binary = atob(carrier.textContent ?? "");
  carrier.remove();
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) {
    bytes[index] = binary.charCodeAt(index);
  }
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
