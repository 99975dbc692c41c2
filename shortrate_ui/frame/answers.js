// Streamlit renders the whole page when a run is announced, when it starts, as its parts come, and
// when it ends. This has a quick run rendered once, at its end. Without it the page is the same,
// only slower.
if (!window.shortRateAnswers) {
  window.shortRateAnswers = true;
  const PATIENCE = 250; // milliseconds, after which a run is shown as it goes

  // On the wire, a request to run starts with this byte, and "not running" is the shortest message.
  const asksForRun = (message) => message[0] === 0x5a;
  const saysDone = (message) => message.byteLength === 2;

  // React books each rendering by posting null to itself. It answers the user's own input at once.
  const { postMessage } = MessagePort.prototype;
  let booked = null, timer;
  MessagePort.prototype.postMessage = function (...parts) {
    if (booked && parts[0] === null) booked.push(this);
    else postMessage.apply(this, parts);
  };
  const hold = () => {
    booked = [];
    timer = setTimeout(release, PATIENCE);
    document.body.dataset.awaitingAnswer = "";
  };
  const release = () => {
    if (!booked) return;
    clearTimeout(timer);
    booked.forEach((port) => postMessage.call(port, null));
    booked = null;
    // The mark stays until React has had its turn.
    const after = new MessageChannel();
    after.port1.onmessage = () => {
      after.port1.close();
      if (!booked) delete document.body.dataset.awaitingAnswer;
    };
    after.port2.postMessage(0);
  };

  // The next request must start from the rendered state, so nothing is held while the user acts.
  // A press on a button, for one, first sends what was typed in the box that it leaves.
  let pressing = false;
  for (const type of ["keydown", "pointerdown", "pointerup", "pointercancel"]) {
    addEventListener(type, () => {
      pressing = type === "pointerdown";
      if (pressing || type === "keydown") release();
    }, true);
  }

  const { send } = WebSocket.prototype;
  const hear = ({ data }) => saysDone(data) && release();
  WebSocket.prototype.send = function (message) {
    this.addEventListener("message", hear);
    if (asksForRun(message) && !booked && !pressing) hold();
    send.call(this, message);
  };
}
