// The card goes from Stripe's field to Stripe. Our form sends only Stripe's name for it.
(() => {
  const form = document.getElementById("card-form");
  const check = document.getElementById("card-check");
  const trouble = document.getElementById("card-trouble");
  const unreachable = trouble.textContent;

  function complain(error) {
    trouble.textContent = error?.message ?? unreachable;
    trouble.hidden = false;
  }

  async function nameOf(stripe, card) {
    // localstripe's script makes tokens, but no payment methods.
    const made =
      (await stripe.createPaymentMethod({ type: "card", card })) ?? (await stripe.createToken(card));
    return { id: (made.paymentMethod ?? made.token?.card)?.id, error: made.error };
  }

  function collectCard(stripe) {
    const button = form.querySelector("button");
    const card = stripe.elements().create("card", { style: { base: { fontSize: "16px" } } });
    const setBusy = (isBusy) => {
      button.disabled = isBusy;
      button.setAttribute("aria-busy", isBusy);
    };
    card.mount("#card-field");
    card.on("change", (change) => (change?.error ? complain(change.error) : (trouble.hidden = true)));
    setBusy(false);
    window.addEventListener("pageshow", () => setBusy(false));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (button.disabled) return;
      setBusy(true);
      const { id, error } = await nameOf(stripe, card).catch(() => ({}));
      if (id) {
        form.elements.payment_method.value = id;
        form.submit();
      } else {
        complain(error);
        setBusy(false);
      }
    });
  }

  async function answerBank(stripe) {
    const { error } = await stripe.confirmCardPayment(check.dataset.secret);
    // The server asks Stripe how it ended. If it has not ended, reloading would only loop.
    if (error && (error.payment_intent?.status ?? "requires_action") === "requires_action") {
      complain(error);
    } else {
      window.location.reload();
    }
  }

  if (typeof Stripe === "undefined") {
    complain();
  } else if (form) {
    collectCard(Stripe(form.dataset.key));
  } else {
    answerBank(Stripe(check.dataset.key)).catch(() => complain());
  }
})();
