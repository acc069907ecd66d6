new PartView().load(JSON.parse(byId("data").textContent ?? ""));
