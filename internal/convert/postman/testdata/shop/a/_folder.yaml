order: 1
variables: {who: folder, label: "by {{who}}"}
