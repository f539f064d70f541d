// @ts-check
// What the page may do when it stands in a frame of another. A browser blocks a sandboxed frame's downloads without telling it.

/**
 * Whether every frame around a `view` has a `permission` of the `sandbox` attribute, or no such attribute.
 * @param {string} permission
 * @param {Window} view
 * @returns {boolean | undefined} Nothing if a page of another site hides that.
 */
function isAllowed(permission, view = window) {
  if (view === view.top) return true;
  const frame = /** @type {HTMLIFrameElement | null} */ (view.frameElement);
  if (!frame) return undefined;
  if (frame.hasAttribute("sandbox") && !frame.sandbox.contains(permission)) return false;
  return isAllowed(permission, view.parent);
}

/**
 * Whether a `view` has a sandbox, which a tab can inherit from the frame that opens it. Only a sandbox refuses a document its
 * own domain.
 * @param {Window} view
 * @returns {boolean}
 */
function isSandboxed(view) {
  try {
    const { domain } = view.document;
    view.document.domain = domain;
    return false;
  } catch {
    return true;
  }
}

/** @returns {boolean | undefined} Nothing if it cannot be known. */
export const mayDownload = () => isAllowed("allow-downloads");

/**
 * Opens an `address` in a tab that is free of the frame's limits.
 * @param {string} address
 * @returns {boolean} Whether that was possible.
 */
export function openTab(address) {
  if (isAllowed("allow-popups") === false) return false;
  const tab = open();
  if (!tab) return false;
  if (isSandboxed(tab)) {
    tab.close();
    return false;
  }
  tab.opener = null;
  tab.location.href = address;
  return true;
}
